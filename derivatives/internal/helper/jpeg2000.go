package helper

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"

	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/jp2"
	"tapian/derivatives/internal/raster"
)

// OpenJPEG decodes the JPEG 2000 files that libvips cannot. It holds the whole picture in memory.
var OpenJPEG = Program{"opj_decompress", "OpenJPEG's tools (Debian: libopenjp2-tools; macOS: brew install openjpeg)", "-h"}

// WithJPEG2000 decodes a JPEG 2000 master. A tiled one is decoded in columns, by one libvips for each core.
func (j Job) WithJPEG2000(ctx context.Context) error {
	if j.JP2.NeedsOpenJPEG() && !OpenJPEG.Installed() {
		return raster.Unsupported("it is a JPEG 2000 file with %s. Install %s on the worker, then retry", j.JP2.Feature, OpenJPEG.Install)
	}
	if j.Header.Model == header.CMYK {
		return j.explain(ctx, j.WithVips(ctx))
	}
	return j.explain(ctx, j.inFolder(func(folder string) error {
		input, err := j.prepareJPEG2000(ctx, folder)
		if err != nil {
			return err
		}
		if order := j.JP2.ChannelOrder(); order != nil {
			if err := os.WriteFile(filepath.Join(folder, "order.mat"), orderMatrix(order), 0o600); err != nil {
				return err
			}
			return j.readPipes(ctx, folder, j.Profiles, []string{"recomb", input, toPipe, "order.mat"})
		}
		if j.JP2.NeedsOpenJPEG() {
			return j.readPipes(ctx, folder, j.Profiles, []string{"copy", input, toPipe})
		}

		var commands [][]string
		for _, column := range j.JP2.Columns(runtime.GOMAXPROCS(0)) {
			left, width, height := strconv.Itoa(column.Min.X), strconv.Itoa(column.Dx()), strconv.Itoa(column.Dy())
			commands = append(commands, []string{"crop", input, toPipe, left, "0", width, height})
		}
		return j.readPipes(ctx, folder, j.Profiles, commands...)
	}))
}

// prepareJPEG2000 puts what libvips is to read in the folder, and returns it as an argument.
func (j Job) prepareJPEG2000(ctx context.Context, folder string) (string, error) {
	if !j.JP2.NeedsBareCodestream() && !j.JP2.NeedsOpenJPEG() {
		return j.linkMaster(folder)
	}
	bare, err := os.Create(filepath.Join(folder, "bare.j2k"))
	if err != nil {
		return "", err
	}
	if err := errors.Join(j.JP2.WriteBareCodestream(bare, j.Master), bare.Close()); err != nil {
		return "", err
	}
	if !j.JP2.NeedsOpenJPEG() {
		return "bare.j2k[fail_on=error]", nil
	}

	scaledDepth := "8S"
	if j.Header.Bits > 8 {
		scaledDepth = "16S"
	}
	child := OpenJPEG.command(ctx, folder, "-i", "bare.j2k", "-o", "plain.tif", "-p", scaledDepth, "-threads", "ALL_CPUS")
	return "plain.tif[fail_on=error,access=sequential]", child.run()
}

// orderMatrix is a libvips matrix that makes each band of the result from the band that order names.
func orderMatrix(order []int) []byte {
	matrix := fmt.Appendf(nil, "%d %d 1 0\n", len(order), len(order))
	for _, wanted := range order {
		for band := range order {
			weight := "0 "
			if band == wanted {
				weight = "1 "
			}
			matrix = append(matrix, weight...)
		}
		matrix = append(matrix, '\n')
	}
	return matrix
}

// explain keeps a failure on a complete JPEG 2000 file with a rare feature from being called damage.
func (j Job) explain(ctx context.Context, err error) error {
	isDecoders := errors.As(err, new(decoderError)) && !errors.As(err, new(*os.PathError)) && ctx.Err() == nil
	if isDecoders && j.JP2.Feature != "" && j.JP2.IsComplete() {
		return jp2.Unreadable(j.JP2.Feature)
	}
	return err
}
