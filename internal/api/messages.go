package api

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/internal/voicemail"
)

type messageMark struct {
	Heard *bool `json:"heard,omitempty"`
}

type mailboxList struct {
	Mailboxes []voicemail.Mailbox `json:"mailboxes"`
}

func (s *server) listMailboxes(w http.ResponseWriter, r *http.Request) {
	boxes := s.Voicemail.Mailboxes()
	for _, answer := range askOthers[mailboxList](s, r) {
		boxes = append(boxes, answer.Body.Mailboxes...)
	}
	slices.SortStableFunc(boxes, func(a, b voicemail.Mailbox) int { return strings.Compare(a.Line, b.Line) })
	writeJSON(w, http.StatusOK, mailboxList{slices.CompactFunc(boxes, func(a, b voicemail.Mailbox) bool { return a.Line == b.Line })})
}

func noMachine(w http.ResponseWriter, r *http.Request) {
	writeError(w, http.StatusNotFound, fmt.Sprintf("no line named %.64q has voicemail", r.PathValue("line")))
}

func (s *server) listMessages(w http.ResponseWriter, r *http.Request) {
	if state, ok := s.Voicemail.Status(s.lineID(r)); ok {
		writeJSON(w, http.StatusOK, state)
	} else {
		noMachine(w, r)
	}
}

// onMessage finds the box that a route names, and answers for a handler that fails.
func (s *server) onMessage(handle func(w http.ResponseWriter, r *http.Request, box *voicemail.Box, id string) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		box, ok := s.Voicemail.Box(s.lineID(r))
		if !ok {
			noMachine(w, r)
			return
		}
		if err := handle(w, r, box, r.PathValue("id")); errors.Is(err, voicemail.ErrNoMessage) {
			writeError(w, http.StatusNotFound, err.Error())
		} else if err != nil {
			writeError(w, http.StatusInternalServerError, err.Error())
		}
	}
}

func messageAudio(w http.ResponseWriter, r *http.Request, box *voicemail.Box, id string) error {
	file, err := box.Open(id)
	if err != nil {
		return err
	}
	defer file.Close()
	w.Header().Set("Content-Type", "audio/wav")
	w.Header().Set("Content-Disposition", `inline; filename="`+id+`.wav"`)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	http.ServeContent(&jsonErrors{ResponseWriter: w}, r, "", time.Time{}, file)
	return nil
}

func markMessage(w http.ResponseWriter, r *http.Request, box *voicemail.Box, id string) error {
	mark, ok := readJSON[messageMark](w, r)
	if !ok {
		return nil
	}
	if mark.Heard == nil {
		writeError(w, http.StatusBadRequest, `set "heard" to true or false`)
		return nil
	}
	message, err := box.Mark(id, *mark.Heard)
	if err == nil {
		writeJSON(w, http.StatusOK, message)
	}
	return err
}

func deleteMessage(w http.ResponseWriter, _ *http.Request, box *voicemail.Box, id string) error {
	err := box.Delete(id)
	if err == nil {
		writeJSON(w, http.StatusOK, outcome{"deleted"})
	}
	return err
}
