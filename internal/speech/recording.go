package speech

import (
	"errors"
	"io/fs"

	"github.com/ata/ata/media"
)

// ReadRecording reads a WAV file that is to be played, so it must hold audio.
func ReadRecording(folder fs.FS, name string) (media.Clip, error) {
	// Opening a pipe or a device could wait for ever.
	if info, err := fs.Stat(folder, name); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a file")
	}
	file, err := folder.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	clip, err := media.ReadWAV(file)
	if err == nil && len(clip) == 0 {
		return nil, errors.New("it holds no audio")
	}
	return clip, err
}
