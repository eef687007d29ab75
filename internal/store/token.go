package store

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// The token has a file of its own because the running server locks the database.
const tokenFile = "token"

// Token returns the API token kept in dir, and generates it the first time.
func Token(dir string) (string, error) {
	token, err := ReadToken(dir)
	if !errors.Is(err, fs.ErrNotExist) {
		return token, err
	}
	token = rand.Text()
	if err := writeWhole(dir, tokenFile, token+"\n"); err != nil {
		return "", fmt.Errorf("saving the API token: %w", err)
	}
	return token, nil
}

// ReadToken returns the API token kept in dir, and never generates one. If there
// is none, the error matches [fs.ErrNotExist].
func ReadToken(dir string) (string, error) {
	path := filepath.Join(dir, tokenFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("reading the API token: %w", err)
	}
	token := strings.TrimSpace(strings.TrimPrefix(string(data), "\ufeff"))
	if token == "" {
		return "", fmt.Errorf("reading the API token: %s is empty: %w", path, fs.ErrNotExist)
	}
	return token, nil
}

// writeWhole makes a file that only its owner can read, and never half of one.
func writeWhole(dir, name, text string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(dir, name+".new-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.WriteString(text)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), filepath.Join(dir, name))
}
