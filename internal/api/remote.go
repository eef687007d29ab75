package api

import (
	"net/http"

	"github.com/ata/ata/internal/exchange"
)

// remoteCommand names the switches to change.
type remoteCommand struct {
	Automatic *bool `json:"automatic,omitempty"`
	Speaker   *bool `json:"speaker,omitempty"`
}

func (s *server) remoteState(w http.ResponseWriter, _ *http.Request, line *exchange.Line) {
	writeJSON(w, http.StatusOK, s.Remote.State(line))
}

func (s *server) remoteControl(w http.ResponseWriter, r *http.Request, line *exchange.Line) {
	command, ok := readJSON[remoteCommand](w, r)
	if !ok {
		return
	}
	if command == (remoteCommand{}) {
		writeError(w, http.StatusBadRequest, `set "automatic", "speaker" or both to true or false`)
		return
	}
	// The speaker goes first, so that a refused request changes nothing.
	if command.Speaker != nil {
		if err := s.Remote.SetSpeaker(line, *command.Speaker); err != nil {
			writeError(w, http.StatusConflict, err.Error())
			return
		}
	}
	if command.Automatic != nil {
		s.Remote.SetAutomatic(line, *command.Automatic)
	}
	s.remoteState(w, r, line)
}

func (s *server) endLockout(w http.ResponseWriter, r *http.Request, line *exchange.Line) {
	s.Remote.Unlock(line)
	s.remoteState(w, r, line)
}
