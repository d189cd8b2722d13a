package main

import (
	"bufio"
	"errors"
	"fmt"
	"hash/maphash"
	"os"
	"strconv"
	"strings"
)

func numeratorSection() section {
	rows := rowsOf(againstFrobby,
		sparse(18, 8, 3), sparse(22, 3, 1), weighted(9, 4, 170), scattered(20, 1, 200, 6), scattered(12, 3, 150, 4))
	return section{"Multigraded numerators against Frobby, one thread", rows, func(results []measured) {
		printHeader("ideal", "mvrel", "Frobby", "speed-up", "mvrel memory", "Frobby memory", "targets")
		for _, r := range results {
			us, peer := r.timings[0], r.timings[1]
			printRow(r.name, us.String(), peer.String(), times(peer.over(us)), us.memory(), peer.memory(),
				verdict("2×", peer.over(us) >= 2)+"; "+verdict("no more memory", us.peakKiB <= peer.peakKiB))
		}
		printMeanSpeedup(results, len(rows), 10)
	}}
}

func againstFrobby(b *bench, file string, _ [][]int) ([]timing, error) {
	timings, err := b.inTurn(
		b.mvrel("numerator", file, "-o", "4ti2", "--workers", "1"),
		command{args: []string{"frobby", "hilbert", "-algorithm", "bigatti", "-oformat", "4ti2"}, stdin: file})
	if err != nil {
		return nil, err
	}
	return timings, sameNumerator(timings[0].output, timings[1].output)
}

// sameNumerator checks that ours is 1 minus Frobby's, in whatever order the terms come.
func sameNumerator(ours, frobbys string) error {
	seed := maphash.MakeSeed()
	a, errOurs := fingerprint(seed, ours)
	b, errFrobbys := fingerprint(seed, frobbys)
	if err := errors.Join(errOurs, errFrobbys); err != nil {
		return err
	}
	if a.constant+b.constant != 1 || a.sum+b.sum != 0 || a.terms != b.terms {
		return fmt.Errorf("the numerators differ: mvrel has %d terms and Frobby %d, constants aside", a.terms, b.terms)
	}
	return nil
}

// polynomialPrint sums coefficient times a hash of the monomial over the terms that are not constant.
type polynomialPrint struct {
	constant, sum int64
	terms         int
}

func fingerprint(seed maphash.Seed, path string) (p polynomialPrint, err error) {
	file, err := os.Open(path)
	if err != nil {
		return p, err
	}
	defer file.Close()
	reader := bufio.NewReader(file)
	var terms, columns int
	if _, err := fmt.Fscanln(reader, &terms, &columns); err != nil {
		return p, fmt.Errorf("%s: %w", path, err)
	}
	for range terms {
		line, err := reader.ReadString('\n')
		fields := strings.Fields(line)
		if err != nil || len(fields) != columns {
			return p, fmt.Errorf("%s: %q is not a term of %d columns", path, line, columns)
		}
		coefficient, err := strconv.ParseInt(fields[0], 10, 64)
		if err != nil {
			return p, err
		}
		monomial := strings.Join(fields[1:], " ")
		if strings.Trim(monomial, "0 ") == "" {
			p.constant += coefficient
			continue
		}
		p.sum += coefficient * int64(maphash.String(seed, monomial)|1)
		p.terms++
	}
	return p, nil
}
