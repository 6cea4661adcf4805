package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"tapian/internal/app"
	"tapian/internal/exchange"
	"tapian/internal/i18n"
)

// importFlags are the options of an import, with those that are still to be parsed.
type importFlags struct {
	job            exchange.Import
	pairs, answers []string
	language       string
}

func (f *importFlags) addTo(flags *pflag.FlagSet) {
	job := &f.job
	flags.BoolVar(&job.DryRun, "dry-run", false, "show what would change, and change nothing")
	flags.IntVar(&job.Shown, "show", exchange.DefaultShown,
		"`number` of changed records, and of new ones, whose values a dry run prints")
	flags.StringVar(&f.language, "lang", "en", "`language` of the report: en, zh-Hant or zh-Hans")

	flags.StringVar(&job.Encoding, "encoding", "", "`name` of the file's encoding, such as big5 (default: found out)")
	flags.StringVar(&job.Sheet, "sheet", "", "`name` of the workbook's sheet")
	flags.StringVar(&job.HeaderRow, "header-row", "", "`number` of the header's row, or none (default: found out)")
	flags.StringVar(&job.Kind, "kind", "", "`kind` of the rows: rubbings or images (default: found out), or variants")
	flags.StringVar(&job.Collection, "collection", "", "`key` of the collection for new rubbings that name none")

	flags.StringArrayVar(&f.pairs, "map", nil, "`HEADING=ELEMENT`, HEADING=keep (in the remarks) or HEADING=ignore; may be repeated")
	flags.StringArrayVar(&job.Ignore, "ignore-column", nil, "`heading` of a column to leave out; may be repeated")
	flags.BoolVar(&job.KeepUnknown, "keep-unknown", false, "keep unknown columns in the remarks, which are public with the record")
	flags.BoolVar(&job.IgnoreUnknown, "ignore-unknown", false, "leave unknown columns out")
	flags.BoolVar(&job.IgnoreRemembered, "ignore-remembered", false, "pass over what was chosen for earlier sheets with these headings")
	flags.StringVar(&job.NumberPrefix, "number-prefix", "",
		"number the rows that have no accession number by this `text` and their place")

	flags.StringArrayVar(&f.answers, "code", nil,
		"`LIST:TEXT=CODE`, LIST:TEXT=add or LIST:TEXT=keep, for a text that fits no code; may be repeated")
	flags.BoolVar(&job.KeepUnmatched, "keep-unmatched", false, "keep every other text that fits no code, in the remarks if need be")
	flags.BoolVar(&job.RememberNames, "remember-names", false, "make each text for which --code picks a code another name of it")

	flags.BoolVar(&job.ExactNumbers, "exact-numbers", false,
		"take accession numbers as they are, even if a spreadsheet seems to have spoilt them")
	flags.BoolVar(&job.Overwrite, "overwrite", false, "take exported rows in even if their records have changed since")
}

// parse returns the import of the file at a path.
func (f *importFlags) parse(path string) (exchange.Import, error) {
	job := f.job
	job.Name = filepath.Base(path)
	job.Language = i18n.Match(f.language, i18n.English)
	job.NameFlags = true
	if term.IsTerminal(int(os.Stderr.Fd())) {
		job.Progress = progressBar(job.Name)
	}

	var err error
	if job.Map, err = exchange.ParseMap(f.pairs); err != nil {
		return job, err
	}
	job.Answers, err = exchange.ParseAnswers(f.answers)
	return job, err
}

// progressBar draws a new bar for each pass over the rows.
func progressBar(title string) func(done, total int) {
	var bar *progressbar.ProgressBar
	last := 0
	return func(done, total int) {
		if bar == nil || done < last {
			bar = progressbar.Default(int64(total), title)
		}
		last = done
		_ = bar.Set(done)
	}
}

func importCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import FILE",
		Short: "Import rubbings or image descriptions from a spreadsheet, MARC or Tapian's JSON",
		Args:  cobra.ExactArgs(1),
	}
	location := locationFlags(cmd, defaultData)
	var flags importFlags
	flags.addTo(cmd.Flags())

	cmd.RunE = withApp(location.OpenCatalogue, func(cmd *cobra.Command, args []string, a *app.App) error {
		job, err := flags.parse(args[0])
		if err != nil {
			return err
		}
		file, err := os.Open(args[0])
		if err != nil {
			return err
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.IsDir() {
			return fmt.Errorf("%s is a folder; for scans, use tapian upload", args[0])
		}

		if job.Kind == exchange.VariantsKind {
			return importVariants(cmd, a, job, file)
		}
		report, err := job.Run(cmd.Context(), a.Catalogue, operator, file)
		if err != nil {
			return err
		}
		return reportPrinter{Report: report, out: cmd.OutOrStdout(), notes: cmd.ErrOrStderr(), language: job.Language}.print()
	})
	return cmd
}

func importVariants(cmd *cobra.Command, a *app.App, job exchange.Import, file *os.File) error {
	report, err := job.RunVariants(cmd.Context(), a.Catalogue, operator, file)
	if err != nil {
		return err
	}
	for _, line := range append(report.Unused, report.Common, report.Summary) {
		if line != "" {
			fmt.Fprintln(cmd.OutOrStdout(), line)
		}
	}
	return nil
}
