package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"tapian/internal/app"
	"tapian/internal/element"
	"tapian/internal/exchange"
	"tapian/internal/i18n"
	"tapian/metadata"
)

// operator is whoever runs a command, and so holds the database already.
var operator = metadata.Viewer{Name: "command line", Role: metadata.Admin}

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "export --format FORMAT", Short: "Export the catalogue, restricted records included unless --public is given", Args: cobra.NoArgs}
	location, flags, job := locationFlags(cmd, defaultData), cmd.Flags(), exchange.Export{}
	format := flags.String("format", "json", "json, csv, xlsx, dc, cdwa, wwt0093, marc21, marc21xml, cmarc, marcxml, geojson or bagit")
	output := flags.String("output", "", "`path` of the file to write (default: standard output)")
	public := flags.Bool("public", false, "export only what the public sees")
	collection := flags.String("collection", "", "`key` of the one collection to export")
	language := flags.String("lang", "zh-Hant", "`language` of a sheet's headings and codes: zh-Hant, zh-Hans or en")
	flags.StringVar(&job.Kind, "kind", "", "images for a sheet of images, or any `kind` for JSON of that kind alone")
	flags.StringVar(&job.Query.Text, "query", "", "`words` to search for")
	flags.StringVar(&job.BaseURL, "base-url", "", "public `URL` of the site, for links")
	flags.BoolVar(&job.Template, "template", false, "write an empty sheet to fill in")
	addRestoreArchivedFlag(cmd)
	open := func(ctx context.Context) (*app.App, error) {
		if err := location.Exists(); err != nil && !job.Template {
			return nil, err
		}
		if *format == "bagit" {
			return location.Open(ctx)
		}
		return location.OpenCatalogue(ctx)
	}
	cmd.RunE = withApp(open, func(cmd *cobra.Command, _ []string, a *app.App) (err error) {
		if *format == "bagit" {
			if *output == "" || *public || job.Query.Text+job.Kind != "" {
				return errors.New("a bag needs --output with a new folder, and can be narrowed only by --collection")
			}
			return bag(cmd, withRestoreChoice(cmd, a.Archive()), *output, *collection)
		}
		if job.Format, err = exchange.FindFormat(*format); err != nil {
			return err
		}
		job.Language, job.BaseURL = string(i18n.Match(*language, i18n.Traditional)), strings.TrimRight(job.BaseURL, "/")
		if *collection != "" {
			job.Query.Filters = map[string]string{element.Collection: *collection}
			job.EveryKind = true
		}
		job.Lacking = func(number string, elements []string) {
			fmt.Fprintf(cmd.ErrOrStderr(), "%s lacks %s\n", number, strings.Join(elements, ", "))
		}
		viewer := operator
		if *public {
			viewer = metadata.Viewer{}
		}
		write := func(w io.Writer) error { return job.Run(cmd.Context(), a.Catalogue, viewer, w) }
		if *output == "" || *output == "-" {
			return write(cmd.OutOrStdout())
		}
		return replaceFile(*output, write)
	})
	return cmd
}

// replaceFile leaves an earlier file as it is unless the new one is whole.
func replaceFile(path string, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a file", path)
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".tapian-export-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(write(file), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
