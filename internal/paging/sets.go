package paging

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/ata/ata/internal/exchange"
)

// SetBucket holds the saved sets in the store.
const SetBucket = setBucket

const (
	setBucket  = "paging-sets"
	setVersion = 1
	maxSaved   = 1000
)

// The events of saved sets, whose detail is the set's name.
const (
	SetSaved   exchange.EventKind = "page.set_saved"
	SetDeleted exchange.EventKind = "page.set_deleted"
)

var setName = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN_.-]{0,63}$`)

// Store keeps the saved sets. They are read from it at each use, so a change
// made elsewhere needs no refresh.
type Store interface {
	exchange.Store
	Each(bucket string, visit func(key string, value []byte))
}

// Set is a named mix of stations and groups.
type Set struct {
	Name    string   `json:"name"`
	Members []string `json:"members"`
	// Saved is false for a set as the configuration has it.
	Saved bool `json:"saved"`
}

type storedSet struct {
	Version int      `json:"version"`
	Members []string `json:"members"`
}

// set prefers a saved set to the configuration's.
func (b *book) set(name string) (Set, bool) {
	var stored storedSet
	if data, ok := b.store.Get(setBucket, name); ok && json.Unmarshal(data, &stored) == nil && stored.Version == setVersion {
		return Set{name, stored.Members, true}, true
	}
	members, ok := b.Sets[name]
	return Set{name, members, false}, ok
}

func (b *book) savedNames() (names []string) {
	b.store.Each(setBucket, func(name string, _ []byte) { names = append(names, name) })
	return names
}

func (b *book) checkSet(name string, members []string) error {
	if !setName.MatchString(name) {
		return errors.New("a set's name is up to 64 letters, digits, '-', '_' and '.', starting with a letter or digit")
	}
	if _, taken := b.members(name); taken {
		return fmt.Errorf("%q already names a station or a group", name)
	}
	if len(members) == 0 {
		return errors.New(`"members" must name a station or a group`)
	}
	for _, member := range members {
		if _, ok := b.members(member); !ok {
			return fmt.Errorf(`"members": no station or group is called %.64q`, member)
		}
	}
	if saved := b.savedNames(); len(saved) >= maxSaved && !slices.Contains(saved, name) {
		return fmt.Errorf("the limit of %d saved sets is reached", maxSaved)
	}
	return nil
}

// SaveSet adds or replaces a set. Running pages keep their stations.
func (p *Pager) SaveSet(name string, members []string) (Set, error) {
	b := p.book.Load()
	if b == nil {
		return Set{}, ErrOff
	}
	p.saving.Lock()
	defer p.saving.Unlock()
	if err := b.checkSet(name, members); err != nil {
		return Set{}, err
	}
	members = distinct(members)
	data, _ := json.Marshal(storedSet{setVersion, members}) // text always encodes
	p.store.Put(setBucket, name, data)
	p.exchange.Publish(exchange.Event{Kind: SetSaved, Detail: name})
	return Set{name, members, true}, nil
}

// DeleteSet forgets a saved set, which uncovers any of its name in the configuration.
func (p *Pager) DeleteSet(name string) error {
	if _, ok := p.store.Get(setBucket, name); !ok {
		return fmt.Errorf("%w saved set: %.64q", ErrNotFound, name)
	}
	p.store.Delete(setBucket, name)
	p.exchange.Publish(exchange.Event{Kind: SetDeleted, Detail: name})
	return nil
}
