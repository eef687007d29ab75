//go:build containers && linux

package containers

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const (
	root    = "../.."
	caRoots = "/etc/ssl/certs/ca-certificates.crt"
)

// run runs a program at the project's root and returns its standard output.
func run(t *testing.T, env []string, args ...string) string {
	t.Helper()
	out, err := try(env, args...)
	must(t, err)
	return out
}

func try(env []string, args ...string) (string, error) {
	var complaints strings.Builder
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = root, append(os.Environ(), env...), &complaints
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%.200s: %w\n%s%s", strings.Join(args, " "), err, out, &complaints)
	}
	return strings.TrimSpace(string(out)), err
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// builderImage stands in for the golang image. It is made of this machine's
// toolchain and the modules that the binary needs, already compiled, and is
// kept for later runs under a tag that names its content.
func builderImage(t *testing.T) string {
	t.Helper()
	env := []string{"CGO_ENABLED=0"}
	list := func(field string) []string {
		format := "{{if not (and .Module .Module.Main)}}" + field + "{{end}}"
		found := strings.Fields(run(t, env, "go", "list", "-deps", "-f", format, "./cmd/ata"))
		return slices.Compact(slices.Sorted(slices.Values(found)))
	}
	modules := list("{{with .Module}}{{.Dir}}{{end}}")
	image := fmt.Sprintf("ata-test-builder:%.6x", sha256.Sum256(fmt.Append(nil, run(t, nil, "go", "version"), modules)))
	if run(t, nil, "docker", "images", "-q", image) != "" {
		return image
	}

	cache, err := os.UserCacheDir()
	must(t, err)
	cache = filepath.Join(cache, "ata-builder")
	run(t, append(env, "GOCACHE="+cache), append([]string{"go", "build", "-trimpath"}, list("{{.ImportPath}}")...)...)

	goRoot, modCache := run(t, nil, "go", "env", "GOROOT"), run(t, nil, "go", "env", "GOMODCACHE")
	shellLibraries := regexp.MustCompile(`/\S+`).FindAllString(run(t, nil, "ldd", "/bin/sh"), -1)
	files := slices.Concat([]string{"/bin/sh", caRoots, cache}, shellLibraries, modules, moduleRecords(t, modCache))
	for _, part := range []string{"VERSION", "go.env", "bin/go", "pkg", "src", "lib"} {
		files = append(files, filepath.Join(goRoot, part))
	}
	names, archive := filepath.Join(t.TempDir(), "names"), filepath.Join(t.TempDir(), "builder.tar")
	must(t, os.WriteFile(names, []byte(strings.Join(files, "\n")), 0o600))
	run(t, nil, "tar", "-chf", archive, "--exclude=testdata", "--exclude=*_test.go", "--exclude="+goRoot+"/src/cmd", "-T", names)
	settings := fmt.Sprintf("ENV PATH=%s/bin GOMODCACHE=%s GOCACHE=%s GOPROXY=off GOTMPDIR=/", goRoot, modCache, cache)
	run(t, nil, "docker", "import", "--change", settings, archive, image)
	return image
}

// moduleRecords lists the small files by which go trusts an unpacked module.
func moduleRecords(t *testing.T, modCache string) (files []string) {
	t.Helper()
	must(t, filepath.WalkDir(filepath.Join(modCache, "cache", "download"), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && slices.Contains([]string{".mod", ".info", ".ziphash"}, filepath.Ext(path)) {
			files = append(files, path)
		}
		return err
	}))
	return files
}
