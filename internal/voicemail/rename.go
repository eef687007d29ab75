package voicemail

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Rename is a line's change of name.
type Rename struct{ ID, From, To string }

// Rename moves the messages of renamed lines to their new folders, whether or not
// those lines have a machine at present. Recordings under way go on. It waits for
// the disk, and must come before the Configure that has the new names.
//
// Files move one by one, so that lines can swap names, no message that the new
// folder has is overwritten, and a crash leaves none where no line would look.
func (m *Machine) Rename(renames []Rename) (err error) {
	files := make([][]fs.DirEntry, len(renames))
	boxes := make([]*Box, len(renames))
	for i, r := range renames {
		boxes[i], _ = m.find(r.ID)
		if b := boxes[i]; b != nil {
			b.lock()
			defer b.mu.Unlock()
		}
		var failure error
		files[i], failure = os.ReadDir(string(m.folderOf(r.From)))
		if !errors.Is(failure, fs.ErrNotExist) {
			err = errors.Join(err, failure)
		}
	}
	for i, r := range renames {
		failure := m.folderOf(r.From).move(files[i], m.folderOf(r.To))
		err = errors.Join(err, failure)
		if boxes[i] != nil && failure == nil {
			boxes[i].folder = m.folderOf(r.To)
		}
	}
	for _, r := range renames {
		_ = os.Remove(string(m.folderOf(r.From))) // it stays if another line has moved in
	}
	return err
}

// move takes all the files to another folder or, if it can, none.
func (f folder) move(files []fs.DirEntry, to folder) error {
	if len(files) == 0 {
		return nil
	}
	if err := os.MkdirAll(string(to), 0o700); err != nil {
		return err
	}
	for i, file := range files {
		if err := os.Rename(f.holding(file), to.holding(file)); err != nil {
			for _, moved := range files[:i] {
				err = errors.Join(err, os.Rename(to.holding(moved), f.holding(moved)))
			}
			return err
		}
	}
	return nil
}

func (f folder) holding(file fs.DirEntry) string { return filepath.Join(string(f), file.Name()) }
