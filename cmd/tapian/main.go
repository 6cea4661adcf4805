// Command tapian is an image and asset service for collections of Chinese rubbings.
package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"tapian/internal/app"
)

func main() {
	slog.SetDefault(slog.New(slog.NewTextHandler(os.Stderr, nil)))
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	if err := newRoot().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "tapian:", err)
		os.Exit(exitStatus(err))
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "tapian",
		Short:         "An image and asset service for collections of Chinese rubbings",
		Long:          "An image and asset service for collections of Chinese rubbings.\n\nEvery flag is also a variable: --base-url is TAPIAN_BASE_URL.",
		SilenceErrors: true, SilenceUsage: true,
		Version: version(),
	}
	logFormat := root.PersistentFlags().String("log-format", "text", "`format` of the log on standard error: text or json")
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := readEnvironment(cmd.Flags()); err != nil {
			return err
		}
		switch *logFormat {
		case "text":
		case "json":
			slog.SetDefault(slog.New(slog.NewJSONHandler(os.Stderr, nil)))
		default:
			return fmt.Errorf("the log format is text or json, not %q", *logFormat)
		}
		return nil
	}
	root.CompletionOptions.HiddenDefaultCmd = true
	root.AddCommand(serveCommand(), workerCommand(), demoCommand(), userCommand(), tokenCommand(), uploadCommand(), importCommand(), exportCommand(), doctorCommand())
	root.AddCommand(preserveCommands()...)
	return root
}

// variable is the name of a flag in the environment.
func variable(flag string) string {
	return "TAPIAN_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// readEnvironment gives each flag that is not set the value of its variable.
func readEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		name := variable(flag.Name)
		if value := os.Getenv(name); value != "" && !flag.Changed && err == nil {
			if err = flags.Set(flag.Name, value); err != nil {
				err = fmt.Errorf("%s: %w", name, err)
			}
		}
	})
	return err
}

// locationFlags adds the flags that say where the installation is.
func locationFlags(cmd *cobra.Command, data string) *app.Location {
	var location app.Location
	flags := cmd.PersistentFlags()
	flags.StringVar(&location.Data, "data", data, "`folder` for the catalogue, objects and scratch files")
	flags.StringVar(&location.Database, "database", "", "postgres://… `URL` (default: SQLite in the data folder)")
	flags.StringVar(&location.Storage, "storage", "", "s3://bucket/prefix?endpoint=… `URL` or a folder (default: in the data folder)")
	return &location
}

const defaultData = "tapian-data"

// withApp makes a command's function from work on an open installation.
func withApp(open func(context.Context) (*app.App, error), work func(*cobra.Command, []string, *app.App) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		a, err := open(cmd.Context())
		if err != nil {
			return err
		}
		defer a.Close()
		return work(cmd, args, a)
	}
}
