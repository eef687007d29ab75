// Package version says which build of the program is running.
package version

import (
	"cmp"
	"runtime"
	"runtime/debug"
)

// stamped is set by the linker, with -X, and never changes afterwards.
var stamped string

// Info describes a build.
type Info struct {
	Version  string `json:"version"`
	Commit   string `json:"commit"` // empty unless built in a Git checkout
	Modified bool   `json:"modified"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

// Get describes this build.
func Get() Info {
	info := Info{Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	build, ok := debug.ReadBuildInfo()
	if !ok {
		build = new(debug.BuildInfo)
	}
	info.Version = cmp.Or(stamped, build.Main.Version, "(devel)")
	for _, setting := range build.Settings {
		switch setting.Key {
		case "vcs.revision":
			info.Commit = setting.Value
		case "vcs.modified":
			info.Modified = setting.Value == "true"
		}
	}
	return info
}
