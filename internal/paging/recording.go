package paging

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/ata/ata/internal/speech"
	"github.com/ata/ata/media"
)

// readRecording reads a WAV file that no name and no link can take outside dir.
func readRecording(dir, name string) (media.Clip, error) {
	clip, err := readInside(dir, name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // its path would show where the folder is
	}
	if err != nil {
		return nil, fmt.Errorf(`"message": cannot play %.200q from the configuration's folder: %w`, name, err)
	}
	return clip, nil
}

func readInside(dir, name string) (media.Clip, error) {
	if !filepath.IsLocal(name) {
		return nil, errors.New("the path escapes from it")
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	return speech.ReadRecording(root.FS(), filepath.ToSlash(filepath.Clean(name)))
}
