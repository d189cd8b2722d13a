package main

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"
)

func printHeader(cells ...string) {
	printRow(cells...)
	fmt.Println("|" + strings.Repeat(" --- |", len(cells)))
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func (t timing) String() string {
	if len(t.runs) < t.wanted {
		return fmt.Sprintf("%s (%d)", duration(t.median()), len(t.runs))
	}
	return duration(t.median())
}

func (t timing) memory() string {
	if t.daemonKiB > 0 {
		return mebibytes(t.peakKiB) + ", largest daemon " + mebibytes(t.daemonKiB)
	}
	return mebibytes(t.peakKiB)
}

func mebibytes(kiB int) string { return threeDigits(float64(kiB)/1024) + " MiB" }

func duration(d time.Duration) string {
	if d.Abs() < time.Second {
		return threeDigits(d.Seconds()*1000) + " ms"
	}
	return threeDigits(d.Seconds()) + " s"
}

func times(ratio float64) string { return threeDigits(ratio) + "×" }

func threeDigits(x float64) string {
	decimals := 0
	for limit := 100.0; math.Abs(x) < limit && decimals < 2; limit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func verdict(target string, met bool) string {
	if met {
		return target + ": met"
	}
	return target + ": **missed**"
}

// printMeanSpeedup judges the mean only if it is over all the rows that the target speaks of.
func printMeanSpeedup(results []measured, rows int, target float64) {
	sum := 0.0
	for _, r := range results {
		sum += math.Log(r.timings[1].over(r.timings[0]))
	}
	mean := math.Exp(sum / float64(len(results)))
	if len(results) < rows {
		fmt.Printf("\nGeometric mean of %d of the %d rows: %s.\n", len(results), rows, times(mean))
		return
	}
	fmt.Printf("\nGeometric mean %s; %s.\n", times(mean), verdict(fmt.Sprintf("target %g×", target), mean >= target))
}

func hardware() string {
	memoryKiB, _ := procKiB("/proc/meminfo", "MemTotal")
	return fmt.Sprintf("%s, %d cores, %.0f GiB, %s/%s, %s.", procField("/proc/cpuinfo", "model name"),
		runtime.GOMAXPROCS(0), float64(memoryKiB)/(1<<20), runtime.GOOS, runtime.GOARCH, runtime.Version())
}

func procField(path, name string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return "unknown " + name
}

func procKiB(path, name string) (int, error) {
	return strconv.Atoi(strings.TrimSuffix(procField(path, name), " kB"))
}
