package voicemail

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/ata/ata/media"
)

// A message is two files, named by its ID: the audio and a label.
const (
	audioSuffix      = ".wav"
	unfinishedSuffix = ".part" // the audio, until its header is true
	labelSuffix      = ".json"
	labelVersion     = 1

	headerBytes    = 44
	bytesPerSecond = 2 * media.SampleRate
)

// label is what the audio cannot say of a message.
type label struct {
	Version int `json:"version"`
	Message
}

// folder is the directory of one line's messages.
type folder string

func (f folder) path(id, suffix string) string { return filepath.Join(string(f), id+suffix) }

// writeLabel replaces a label whole, or not at all.
func (f folder) writeLabel(m Message) error {
	text, err := json.Marshal(label{labelVersion, m})
	if err != nil {
		return err
	}
	draft := f.path(m.ID, ".tmp")
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(text)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		_ = os.Remove(draft)
		return err
	}
	return os.Rename(draft, f.path(m.ID, labelSuffix))
}

// create starts a message. Its label goes first, so that a crash leaves the caller known.
func (f folder) create(m Message) (*os.File, error) {
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return nil, err
	}
	if err := f.writeLabel(m); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(f.path(m.ID, unfinishedSuffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, errors.Join(err, f.remove(m.ID))
	}
	if err := media.WriteWAV(file, nil); err != nil {
		return nil, errors.Join(err, file.Close(), f.remove(m.ID))
	}
	return file, nil
}

// seal makes a WAV file of a recording, however it stopped, and returns the
// bytes of audio. A recording with none is removed. It needs no more disk.
func (f folder) seal(id string) (int64, error) {
	path := f.path(id, unfinishedSuffix)
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	size := (info.Size() - headerBytes) &^ 1 // whole samples
	if size <= 0 {
		return 0, f.remove(id)
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return 0, err
	}
	setLength := func(at, length int64) error {
		_, err := file.WriteAt(binary.LittleEndian.AppendUint32(nil, uint32(length)), at)
		return err
	}
	err = errors.Join(
		file.Truncate(headerBytes+size), media.WriteWAV(file, nil),
		setLength(4, headerBytes-8+size), setLength(headerBytes-4, size),
		file.Sync(), file.Close(),
	)
	if err != nil {
		return 0, err
	}
	return size, os.Rename(path, f.path(id, audioSuffix))
}

func (f folder) remove(id string) error {
	for _, suffix := range []string{audioSuffix, unfinishedSuffix, labelSuffix} {
		if err := os.Remove(f.path(id, suffix)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// scan repairs what a crash left unfinished, and returns all that can be read.
func (f folder) scan() (messages []Message, err error) {
	entries, err := os.ReadDir(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		suffix := filepath.Ext(entry.Name())
		id := strings.TrimSuffix(entry.Name(), suffix)
		if !entry.Type().IsRegular() || !idPattern.MatchString(id) {
			continue
		}
		if suffix == unfinishedSuffix {
			size, failure := f.seal(id)
			if err = errors.Join(err, failure); failure != nil || size == 0 {
				continue
			}
		} else if suffix != audioSuffix {
			continue
		}
		m, failure := f.read(id)
		if err = errors.Join(err, failure); failure == nil {
			messages = append(messages, m)
		}
	}
	return messages, err
}

// read describes a message. Without a sound label it is still worth hearing.
func (f folder) read(id string) (Message, error) {
	info, err := os.Stat(f.path(id, audioSuffix))
	if err != nil {
		return Message{}, err
	}
	var l label
	text, err := os.ReadFile(f.path(id, labelSuffix))
	if err == nil {
		err = json.Unmarshal(text, &l)
	}
	if l.Version > labelVersion {
		return Message{}, fmt.Errorf("message %s has format %d, from a newer release", id, l.Version)
	}
	if err != nil || l.Time.IsZero() {
		l.Message = Message{Time: info.ModTime(), Absent: "unavailable"}
	}
	l.ID = id
	l.setLength(max(0, info.Size()-headerBytes))
	return l.Message, nil
}
