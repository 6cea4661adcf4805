package derivatives

import (
	"context"

	"tapian/derivatives/internal/codec"
	"tapian/derivatives/internal/helper"
)

// Extra is optional software that Tapian uses where the machine has it.
type Extra struct {
	Name      string
	Installed bool
	// Detail is the installed version, or why it was not found.
	Detail string
	// Adds says what it is for, and Install how to get it.
	Adds, Install string
}

// Extras looks for the optional software.
func Extras(ctx context.Context) []Extra {
	turbo := Extra{
		Name: "libjpeg-turbo", Installed: true, Detail: "loaded",
		Adds:    "faster making of tiles, on a processor without AVX2 such as ARM",
		Install: "the TurboJPEG library (Debian: libturbojpeg0; macOS: brew install jpeg-turbo)",
	}
	if _, err := codec.Turbo(); err != nil {
		turbo.Installed, turbo.Detail = false, err.Error()
	}
	program := func(name string, p helper.Program, adds string) Extra {
		extra := Extra{Name: name, Installed: p.Installed(), Detail: p.Name + " is not on PATH", Adds: adds, Install: p.Install}
		if extra.Installed {
			extra.Detail = p.Version(ctx)
		}
		return extra
	}
	loader := func(name, loader, adds string) Extra {
		extra := Extra{Name: name, Installed: helper.HasLoader(ctx, loader), Detail: loader, Adds: adds, Install: helper.Vips.Install}
		if !extra.Installed {
			extra.Detail = "there is no libvips with " + loader
		}
		return extra
	}
	return []Extra{
		turbo,
		program("libvips", helper.Vips, "JPEG 2000 and CMYK masters, and very large progressive JPEGs in little memory"),
		program("libtiff tools", helper.Libtiff, "TIFFs in old-style JPEG or subsampled YCbCr"),
		loader("libvips for HEIC", "heifload", "HEIC and AVIF masters"),
		program("OpenJPEG's tools", helper.OpenJPEG, "JPEG 2000 masters with an image offset, 4:2:2 colour or channels of different depths"),
		program("Poppler's tools", helper.PDFInfo, "scanned PDFs"),
	}
}
