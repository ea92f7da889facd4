package main

import (
	"context"
	"runtime"
	"runtime/debug"

	"github.com/tgdb/tgdb/internal/render"
)

// version is set by the linker in a release build.
var version string

func versionCommand() *command {
	return &command{
		name:     "version",
		summary:  "Print the version",
		examples: []string{"tgdb version"},
		common:   withFormat,
		setup: noFlags(func(_ context.Context, c *call) error {
			v, platform := buildVersion(), runtime.GOOS+"/"+runtime.GOARCH
			return render.Summary(c.stdout, "tgdb "+v+" ("+runtime.Version()+", "+platform+")",
				render.Fields{"version": v, "go": runtime.Version(), "platform": platform}, c.output)
		}),
	}
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "v0.0.0-dev"
}
