package records

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/policy"
)

func ids(records []exchange.Record) (list string) {
	for _, r := range records {
		list += r.ID
	}
	return list
}

func TestLatestFiltersAndOutlivesARestart(t *testing.T) {
	disk := store.Memory()
	h := Open(disk)
	h.Add(exchange.Record{ID: "a", Line: "lobby", Kind: policy.OrdinaryCall})
	h.Add(exchange.Record{ID: "b", Line: "gate", Kind: policy.EmergencyCall})
	disk.Put(bucket, "00000000000000000003", []byte("{damaged"))
	Open(disk).Add(exchange.Record{ID: "c", Line: "lobby", Kind: policy.OrdinaryCall})

	h = Open(disk)
	got := []string{ids(h.Latest("", 9)), ids(h.Latest("", 2)), ids(h.Latest("lobby", 9)), ids(h.Latest("gate", 1))}
	if want := []string{"cba", "cb", "ca", "b"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOrdinaryCallsCannotPushOutAnEmergency(t *testing.T) {
	disk := store.Memory()
	h := Open(disk)
	h.Add(exchange.Record{ID: "fire", Kind: policy.EmergencyCall})
	for i := range Limit + 5 {
		h.Add(exchange.Record{ID: strconv.Itoa(i), Kind: policy.OrdinaryCall})
	}
	stored := 0
	disk.Each(bucket, func(string, []byte) { stored++ })
	all := h.Latest("", 2*Limit)
	if len(all) != Limit+1 || stored != Limit+1 || ids(all[Limit-1:]) != "5fire" {
		t.Errorf("%d records, %d of them stored, ending with %s", len(all), stored, ids(all[len(all)-2:]))
	}
}

func TestLongTextIsClipped(t *testing.T) {
	h := Open(store.Memory())
	h.Add(exchange.Record{SIPCallID: strings.Repeat("電", 9000)})
	if got := h.Latest("", 1)[0].SIPCallID; got != strings.Repeat("電", maxText/3)+"…" {
		t.Errorf("got %q", got)
	}
}

// cells writes one record as CSV and reads it back by heading.
func cells(t *testing.T, r exchange.Record) map[string]string {
	t.Helper()
	var out bytes.Buffer
	if err := WriteCSV(&out, []exchange.Record{r}); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(&out).ReadAll()
	if err != nil || len(rows) != 2 {
		t.Fatalf("%q: %v", rows, err)
	}
	byHeading := map[string]string{}
	for i, heading := range rows[0] {
		byHeading[heading] = rows[1][i]
	}
	return byHeading
}

func TestCSVHoldsWhatJSONHolds(t *testing.T) {
	at := time.Date(2026, 1, 2, 3, 4, 5, 678e6, time.UTC)
	r := exchange.Record{
		ID: "a", Line: "ロビー", Kind: policy.EmergencyCall, Incoming: true, Number: "119", Absent: "private", Ports: []string{"red"},
		Started: at, Answered: new(at.Add(time.Second)), Ended: at.Add(time.Minute), Outcome: "over, \"done\"", Status: 200,
		AnswerMS: new(int64(12)), CallbackAfterMS: new(int64(34)), Codec: "PCMU", Encrypted: true, Received: 56, Lost: 7, JitterMS: 8.5, SIPCallID: "x@y",
	}
	var fields map[string]json.RawMessage
	if data, _ := json.Marshal(r); json.Unmarshal(data, &fields) != nil {
		t.Fatal("a record is not a JSON object")
	}
	want := map[string]string{}
	for name, value := range maps.All(fields) {
		want[name] = strings.Trim(string(value), "[]")
		if unquoted, err := strconv.Unquote(want[name]); err == nil {
			want[name] = unquoted
		}
	}
	if got := cells(t, r); !reflect.DeepEqual(got, want) {
		t.Errorf("\n got %v\nwant %v", got, want)
	}
}

func TestCSVKeepsTextAsText(t *testing.T) {
	for number, want := range map[string]string{
		"119": "119", "0355550100": "'0355550100", "+81355550100": "'+81355550100", "1840355550100": "'1840355550100",
		"=1+1": "'=1+1", " -1": "' -1", "@A1": "'@A1", "＝1": "'＝1", "a;=1": "a;'=1", "\t=1": "\t'=1", "a,b\nc": "a,b\nc",
	} {
		if got := cells(t, exchange.Record{Number: number})["number"]; got != want {
			t.Errorf("%q became %q, want %q", number, got, want)
		}
	}
}
