package client

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"

	"github.com/ata/ata/internal/paging"
)

// Page starts a page.
func (c Client) Page(ctx context.Context, request paging.Request) (json.RawMessage, error) {
	body, _ := json.Marshal(request) // text always encodes
	return c.do(ctx, http.MethodPost, "pages", body)
}

// EndPage ends a page.
func (c Client) EndPage(ctx context.Context, id string) (json.RawMessage, error) {
	return c.do(ctx, http.MethodDelete, "pages/"+url.PathEscape(id), nil)
}

// SaveSet saves stations and groups under a name.
func (c Client) SaveSet(ctx context.Context, name string, members []string) (json.RawMessage, error) {
	body, _ := json.Marshal(map[string][]string{"members": members}) // text always encodes
	return c.do(ctx, http.MethodPut, "paging/sets/"+url.PathEscape(name), body)
}
