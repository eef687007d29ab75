package api

import (
	"errors"
	"net/http"

	"github.com/ata/ata/internal/paging"
)

type pageList struct {
	Pages []paging.Page `json:"pages"`
}

type setMembers struct {
	Members []string `json:"members"`
}

func (s *server) startPage(w http.ResponseWriter, r *http.Request) {
	if request, ok := readJSON[paging.Request](w, r); ok {
		page, err := s.Pager.Start(request)
		answerPaging(w, http.StatusAccepted, page, err)
	}
}

func (s *server) pages(w http.ResponseWriter, r *http.Request) {
	pages := s.Pager.Pages()
	for _, answer := range askOthers[pageList](s, r) {
		pages = append(pages, answer.Body.Pages...)
	}
	newestFirst(pages)
	writeJSON(w, http.StatusOK, pageList{pages})
}

func (s *server) page(w http.ResponseWriter, r *http.Request) {
	page, err := s.Pager.Page(r.PathValue("id"))
	answerPaging(w, http.StatusOK, page, err)
}

func (s *server) endPage(w http.ResponseWriter, r *http.Request) {
	page, err := s.Pager.End(r.PathValue("id"))
	answerPaging(w, http.StatusOK, page, err)
}

func (s *server) pagingDirectory(w http.ResponseWriter, _ *http.Request) {
	directory, err := s.Pager.Directory()
	answerPaging(w, http.StatusOK, directory, err)
}

func (s *server) saveSet(w http.ResponseWriter, r *http.Request) {
	if body, ok := readJSON[setMembers](w, r); ok {
		set, err := s.Pager.SaveSet(r.PathValue("name"), body.Members)
		answerPaging(w, http.StatusOK, set, err)
	}
}

func (s *server) deleteSet(w http.ResponseWriter, r *http.Request) {
	answerPaging(w, http.StatusOK, outcome{"deleted"}, s.Pager.DeleteSet(r.PathValue("name")))
}

func (s *server) floorPlan(w http.ResponseWriter, _ *http.Request) {
	image, err := s.Pager.FloorPlan()
	if err != nil {
		writeError(w, http.StatusNotFound, err.Error())
		return
	}
	w.Header().Set("Content-Type", http.DetectContentType(image))
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	_, _ = w.Write(image) // fails only if the client has gone
}

func answerPaging[T any](w http.ResponseWriter, success int, body T, err error) {
	switch {
	case err == nil:
		writeJSON(w, success, body)
	case errors.Is(err, paging.ErrNotFound):
		writeError(w, http.StatusNotFound, err.Error())
	case errors.Is(err, paging.ErrOff), errors.Is(err, paging.ErrSpeaker):
		writeError(w, http.StatusConflict, err.Error())
	case errors.Is(err, paging.ErrTooMany):
		writeError(w, http.StatusTooManyRequests, err.Error())
	default:
		writeError(w, http.StatusBadRequest, err.Error())
	}
}
