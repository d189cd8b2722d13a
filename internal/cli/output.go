package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/mvrel/mvrel/internal/fault"
	"github.com/mvrel/mvrel/internal/report"
	"github.com/mvrel/mvrel/pkg/study"
)

// output holds the flags that say where results go, and then their writers.
type output struct {
	format     report.Format
	plot, page string
	axes       report.Axes

	stdout   io.Writer
	subjects []*report.Subject
	writers  []report.Writer
	digests  []*report.Digest // nil unless a file is asked for
	files    []outputFile
}

type outputFile struct {
	path string
	make func([]*report.Digest) ([]byte, error)
}

func (o *output) register(command *cobra.Command, more ...report.Format) {
	formatFlag(command, &o.format, append([]report.Format{report.FormatCSV, report.FormatImportanceCSV}, more...)...)
	flags := command.Flags()
	flags.StringVar(&o.page, "report", "", "write a self-contained HTML report to `file`")
	flags.StringVar(&o.plot, "plot", "", "draw the sweep, or else the state distribution, to an .svg or .png `file`")
	flags.StringVar(&o.axes.X, "plot-x", "", "swept `field` to plot against (default: the numeric one with the most values)")
	flags.StringVar(&o.axes.XLabel, "plot-x-label", "", "`text` below that axis, such as \"time (hours)\"")
	choiceFlag(command, &o.axes.Y, "plot-y", "", "what to plot", report.ScaleAuto, report.ScaleReliability, report.ScaleUnreliability)
}

// prepare makes the writers, and finds what would stop them before any work is done.
func (o *output) prepare(stdout io.Writer, subjects []*report.Subject) error {
	o.stdout, o.subjects = stdout, subjects
	writer := func(s *report.Subject) report.Writer { return report.NewTable(stdout, s) }
	switch o.format {
	case report.FormatJSON:
		writer = func(s *report.Subject) report.Writer { return report.NewJSON(stdout, s) }
	case report.FormatCSV:
		writer = report.NewCSV(stdout, subjects).Study
	case report.FormatImportanceCSV:
		if i := slices.IndexFunc(subjects, func(s *report.Subject) bool { return !s.Computes("importance") }); i >= 0 {
			return fault.BadInputf("-o %s: %s does not compute importance; run it with --compute importance", o.format, subjects[i].Name())
		}
		writer = report.NewImportanceCSV(stdout, subjects).Study
	case report.Format4ti2, report.FormatM2:
		return fault.BadInputf("-o %s is for vectors and numerators", o.format)
	}
	if err := o.prepareFiles(); err != nil {
		return err
	}
	for _, s := range subjects {
		if o.writers = append(o.writers, writer(s)); o.files == nil {
			continue
		}
		digest, err := report.NewDigest(s, o.axes)
		if err != nil {
			return fmt.Errorf("%s: %w", s.Request.Source.Name, err)
		}
		o.digests = append(o.digests, digest)
	}
	return nil
}

func (o *output) prepareFiles() error {
	if o.page != "" {
		if err := report.CheckPageName(o.page); err != nil {
			return err
		}
		o.files = append(o.files, outputFile{o.page, report.Page})
	}
	if o.plot != "" {
		draw, err := report.Plotter(o.plot, len(o.subjects))
		if err != nil {
			return err
		}
		o.files = append(o.files, outputFile{o.plot, draw})
	}
	if o.files == nil && o.axes != (report.Axes{Y: report.ScaleAuto}) {
		return fault.BadInputf("--plot-x, --plot-x-label and --plot-y need --plot or --report")
	}
	for _, file := range o.files {
		if err := report.CheckWritable(file.path); err != nil {
			return fault.BadInput(err)
		}
	}
	return nil
}

// present runs the computations in turn. One that fails does not stop the others.
func (a *app) present(ctx context.Context, o *output, computations []computation) error {
	var errs []error
	var digests []*report.Digest
	for i, compute := range computations {
		writers := []report.Writer{o.writers[i]}
		if o.digests != nil {
			writers = append(writers, o.digests[i])
		}
		if i > 0 && o.format == report.FormatTable {
			fmt.Fprintln(o.stdout)
		}
		written, err := a.presentOne(ctx, o, o.subjects[i], compute, writers)
		o.writers[i] = nil // Its buffers would add up over many studies.
		if err != nil && len(computations) > 1 {
			err = fmt.Errorf("%s: %w", o.subjects[i].Name(), err)
		}
		if errs = append(errs, err); written && o.digests != nil {
			digests = append(digests, o.digests[i])
		}
		if ctx.Err() != nil {
			break
		}
	}
	for _, file := range o.files {
		if digests == nil {
			break
		}
		content, err := file.make(digests)
		if err != nil {
			errs = append(errs, fmt.Errorf("%s was not written: %w", file.path, err))
			continue
		}
		errs = append(errs, report.WriteFile(file.path, content))
	}
	return collect(errs...)
}

// presentOne writes nothing for a study that fails before it has a result.
func (a *app) presentOne(ctx context.Context, o *output, s *report.Subject, compute computation, writers []report.Writer) (written bool, err error) {
	points, invalid, firstError := 0, 0, ""
	bar := a.newProgress(s.Name())
	defer bar.stop()
	summary, err := compute(ctx, bar, func(chunk study.Chunk) error {
		points += len(chunk.Points)
		for i := range chunk.Points {
			if message := chunk.Points[i].Error; message != "" {
				if invalid++; invalid == 1 {
					firstError = message
				}
			}
		}
		return each(writers, func(w report.Writer) error { return w.Points(chunk.Points) })
	})
	bar.stop()
	if err != nil {
		if points == 0 && !summary.Partial {
			return false, err
		}
		summary.Partial = true
	}
	if endErr := each(writers, func(w report.Writer) error { return w.End(summary) }); err == nil {
		err = endErr
	}
	if o.format == report.FormatCSV || o.format == report.FormatImportanceCSV {
		a.sayNotes(s.Name(), summary.Notes...)
	}
	if o.format == report.FormatCSV && s.Computes("importance") {
		a.sayNotes(s.Name(), "importance has rows of its own, which -o importance-csv lists")
	}
	switch {
	case invalid > 0 && invalid == points && err == nil:
		err = fault.BadInputf("no point has a result; the first says: %s", firstError)
	case invalid > 0:
		a.say("%s: no result at %d of %d points; the first says: %s", s.Name(), invalid, points, firstError)
	}
	return true, err
}

func (a *app) sayNotes(name string, notes ...string) {
	for _, note := range notes {
		a.say("%s: note: %s", name, note)
	}
}

func each(writers []report.Writer, do func(report.Writer) error) (err error) {
	for _, w := range writers {
		err = errors.Join(err, do(w))
	}
	return err
}
