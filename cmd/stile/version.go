package main

import (
	"fmt"
	"runtime/debug"

	"github.com/stile-console/stile/models/feature"
)

// The linker sets these. Without lists the capabilities that are cut from the build.
var version, without string

type versionCommand struct{}

func (versionCommand) Run() error {
	cut, err := feature.ParseKeys(without)
	if err != nil {
		return named("WITHOUT", err)
	}
	if len(cut) > 0 {
		fmt.Println("stile", buildVersion(), "without", cut)
	} else {
		fmt.Println("stile", buildVersion())
	}
	return nil
}

// buildVersion falls back on what the Go tool recorded, which is right after go install.
func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}
