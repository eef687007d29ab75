package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/config"
)

const starterFile = `# Check this file with "ata check -c FILE", and add --live to try the server.
sip:
  listen: 0.0.0.0:5060  # take another port on the host of a PBX
http:
  listen: 127.0.0.1:8080
  token: %s
lines:
  - name: lobby
    number: %s
    server: %s  # emergency calls go to whatever is named here
    username: %s
    password: %s  # replace with the account's password
    ports:
      - name: red  # the emergency phone: it registers to the adapter under this name
        type: sip
        role: dedicated
        password: %s
      - name: desk
        caller_id: true
`

// starter is what a first configuration is made from.
type starter struct{ server, number, username string }

func newInitCommand() *cobra.Command {
	var s starter
	var file, output string
	var force bool
	cmd := &cobra.Command{
		Use:   "init",
		Short: "Write a starter configuration",
		Long: "Write a starter configuration with fresh secrets, readable only by you. Its line goes to\n" +
			"'ata psap' on this machine unless --server is given, and its report button is off.",
		Example: "  ata init\n  ata init --server pbx.example.net --number 0355550100 --username 1001",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if file != "" && output != "" && file != output {
				return usagef("-c and -o name different files")
			}
			text, err := s.text()
			if err != nil {
				return err
			}
			path := cmp.Or(output, file, "ata.yaml")
			if path == "-" {
				_, err = io.WriteString(cmd.OutOrStdout(), text)
				return err
			}
			if err := writePrivate(path, text, force); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. Put the line's password in it, then run: ata check --live -c %[1]s\n", path)
			return err
		},
	}
	f := cmd.Flags()
	f.StringVarP(&file, "config", "c", "", "the `FILE` to write, or - for standard output (default ata.yaml)")
	f.StringVarP(&output, "output", "o", "", "the same as -c `FILE`")
	f.BoolVar(&force, "force", false, "replace the file if it exists")
	f.StringVar(&s.server, "server", "127.0.0.1:5070", "the PBX or carrier, as `HOST[:PORT]` or a SIP URI")
	f.StringVar(&s.number, "number", "0355550100", "the line's telephone `NUMBER`")
	f.StringVar(&s.username, "username", "", "the account's `NAME` on the server (default the number)")
	return cmd
}

// text returns the file, once it has been read back as the adapter would read it.
func (s starter) text() (string, error) {
	var number config.Number
	if err := number.UnmarshalText([]byte(s.number)); err != nil {
		return "", usagef("--number %q %w", s.number, err)
	}
	text := fmt.Sprintf(starterFile, rand.Text(), quote(string(number)), quote(s.server),
		quote(cmp.Or(s.username, string(number))), rand.Text(), rand.Text())
	if strings.Contains(text, "${") {
		return "", usagef("--server and --username cannot hold ${...}: write that in the file")
	}
	if _, err := config.Parse([]byte(text), "."); err != nil {
		return "", usagef("%s", starterKey.ReplaceAllString(err.Error(), "--$1 "))
	}
	return text, nil
}

// starterKey finds where a mistake names a key that came from a flag.
var starterKey = regexp.MustCompile(`(?m)^config:\d+: lines\[0\]\.(server|username): `)

// quote relies on Go's escapes all being YAML's too.
func quote(text string) string { return strconv.Quote(text) }

// writePrivate makes a file that only its owner can read. With replace, the
// old file stays until the new one is whole.
func writePrivate(path, text string, replace bool) error {
	name := path
	if replace {
		if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
			return fmt.Errorf("cannot replace %s: it is not a plain file", path)
		}
		name = filepath.Join(filepath.Dir(path), ".ata-"+rand.Text())
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists: name another file with -o, or replace it with --force", path)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	_, err = file.WriteString(text)
	if err = cmp.Or(err, file.Close()); err == nil && replace {
		err = os.Rename(name, path)
	}
	if err != nil {
		_ = os.Remove(name)
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}
