package quake

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/ata/ata/internal/testenv"
)

// One invented earthquake, just before midnight, in each format.
const (
	inventedXML = `<?xml version="1.0" encoding="UTF-16"?><Report xmlns:eb="urn:example">
<Control><Title>緊急地震速報（警報）</Title><Status>通常</Status></Control>
<Head><ReportDateTime>2031-03-04T14:59:55Z</ReportDateTime><EventID>7</EventID><InfoType>発表</InfoType><Serial>2</Serial></Head>
<Body><Earthquake><OriginTime>2031-03-04T23:59:45+09:00</OriginTime><Hypocenter><Area><Name>沖</Name>
<eb:Coordinate> +35.1+140.2-30000/ </eb:Coordinate></Area></Hypocenter><eb:Magnitude>6.8</eb:Magnitude></Earthquake>
<Intensity><Forecast><ForecastInt><From>5+</From><To>5+</To></ForecastInt><Pref><Area><Name>東京都２３区</Name><Code>350</Code>
<Category><Kind><Code>10</Code></Kind></Category><ForecastInt><From>5-</From><To>5+</To></ForecastInt>
<ArrivalTime>2031-03-05T00:00:05+09:00</ArrivalTime></Area></Pref></Forecast></Intensity></Body></Report>`
	inventedP2P = `{"code":556,"issue":{"time":"2031/03/04 23:59:55","eventId":"7","serial":"2"},
"earthquake":{"originTime":"2031/03/04 23:59:45","hypocenter":{"name":"沖","latitude":35.1,"longitude":140.2,"depth":30.0,"magnitude":6.8}},
"areas":[{"name":"東京都２３区","scaleFrom":45.0,"scaleTo":50,"kindCode":"10","arrivalTime":"2031/03/05 00:00:05"}]}`
	inventedWolfx = `{"type":"jma_eew","EventID":"7","Serial":2,"AnnouncedTime":"2031/03/04 23:59:55","OriginTime":"2031/03/04 23:59:45",
"Hypocenter":"沖","Latitude":35.1,"Longitude":"140.2","Depth":30,"Magunitude":6.8,"MaxIntensity":"5強","isTraining":false,"isCancel":null,
"WarnArea":[{"Chiiki":"東京都２３区","Shindo1":"5強","Shindo2":"5弱","Time":"000005","Type":"警報","Arrive":"未到達"}]}`
)

func edit(message string, pairs ...string) string {
	return strings.NewReplacer(pairs...).Replace(message)
}

func mustParse(t *testing.T, message string) Report {
	t.Helper()
	reports, err := Parse([]byte(message))
	if err != nil {
		t.Fatal(err)
	}
	return reports[len(reports)-1]
}

func sample(t *testing.T, name string) string {
	t.Helper()
	raw, err := os.ReadFile(testenv.Sample(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return packed.String()
}

// summary puts a report on one line.
func summary(r Report) string {
	h := r.Hypocentre
	figures, _ := json.Marshal([]*float64{h.Latitude, h.Longitude, h.Depth, h.Magnitude})
	text := fmt.Sprintf("%s %s #%d %s", r.Series, r.EventID, r.Serial, figures)
	set := []bool{r.Drill, r.Test, r.Cancelled, r.Final, r.Warning, h.Assumed, h.OneStation, r.Origin.IsZero()}
	for i, name := range strings.Fields("drill test cancelled final warned assumed one-station no-origin") {
		if set[i] {
			text += " " + name
		}
	}
	return fmt.Sprintf("%s; %v; %d areas", text, r.Maximum, len(r.Areas))
}

// expectSummary looks for each of the parts of want, which * separates.
func expectSummary(t *testing.T, message, want string) {
	t.Helper()
	got := summary(mustParse(t, message))
	for part := range strings.SplitSeq(want, "*") {
		if !strings.Contains(got, part) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFormatsAndEncodingsAgree(t *testing.T) {
	for _, message := range []string{inventedXML, inventedP2P, inventedWolfx} {
		expectSummary(t, message, "7 #2 [35.1,140.2,30,6.8] warned;")
		want := mustParse(t, message)
		if area := want.Areas[0]; area.Intensity != (Range{Class5Lower, Class5Upper}) ||
			area.Arrival.Sub(want.Issued).Seconds() != 10 || want.Issued.Sub(want.Origin).Seconds() != 10 {
			t.Errorf("got %+v", want)
		}
		marked, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(message)
		unmarked, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(message)
		for _, form := range []string{"\ufeff\r\n" + message, marked, unmarked, gzipped(marked), message + "\n" + message} {
			if got := mustParse(t, form); !reflect.DeepEqual(got, want) {
				t.Errorf("%.20q: got %+v, want %+v", form, got, want)
			}
		}
	}
}

func TestDeclaredShiftJIS(t *testing.T) {
	saved, _ := japanese.ShiftJIS.NewEncoder().String(edit(inventedXML, "UTF-16", "Shift_JIS"))
	if got := mustParse(t, saved); !reflect.DeepEqual(got, mustParse(t, inventedXML)) {
		t.Errorf("got %+v", got)
	}
}

func TestHardMessages(t *testing.T) {
	for message, want := range map[string]string{
		edit(inventedXML, "通常", "訓練"):                                                                          "] drill warned;",
		edit(inventedXML, "通常", "訓練", "発表", "取消"):                                                              "drill cancelled",
		edit(inventedXML, "通常", "試験"):                                                                          "] test",
		edit(inventedXML, "6.8", "NaN", "-30000", ""):                                                          "[35.1,140.2,null,null]",
		edit(inventedXML, "-30000", "+0"):                                                                      "140.2,0,6.8]",
		edit(inventedXML, "</Body>", "<NextAdvisory>最終報</NextAdvisory></Body>"):                                "final",
		edit(inventedP2P, "35.1", "-200", "30.0", "-1", "6.8", "-1"):                                           "[null,null,null,null]",
		edit(inventedP2P, `"scaleTo":50`, `"scaleTo":99`):                                                      "5 lower or more",
		edit(inventedWolfx, "6.8", `"不明"`, `:30,`, ":null,"):                                                   "[35.1,140.2,null,null]",
		edit(inventedWolfx, "false", `"true"`, "null", "true"):                                                 "drill cancelled",
		edit(inventedWolfx, "Magunitude", "Magnitude"):                                                         "6.8]",
		edit(inventedWolfx, `"Depth"`, `"Accuracy":{"Epicenter":"IPF 法（1 点）"},"Depth"`):                        "one-station",
		edit(inventedWolfx, `"7"`, `"7\r\n\u001b"`):                                                            " 7 #2",
		`{"code":556,"cancelled":true,"earthquake":null,"issue":{"time":"2031/03/04 23:59:55","eventId":"7"}}`: "cancelled",
	} {
		expectSummary(t, message, want)
	}
}

func TestRefusals(t *testing.T) {
	for message, want := range map[string]string{
		" ":                                   "empty",
		"hello":                               "neither",
		"{}":                                  "neither",
		"[1]":                                 "neither",
		"<html/>":                             "not JMA XML",
		"<Report/>":                           "Title",
		"<a>\x92\x6e</a>":                     "Shift_JIS",
		inventedXML[:300]:                     "not JMA XML",
		inventedP2P[:40]:                      "not valid JSON",
		gzipped(inventedP2P)[:40]:             "gzip",
		edit(inventedXML, "通常", "演習"):         "Status",
		edit(inventedP2P, `"7"`, `""`):        "event ID",
		edit(inventedP2P, `"2"`, `"2.5"`):     "serial",
		edit(inventedP2P, "23:59:55", "soon"): "time of issue",
		edit(inventedWolfx, "false", `"yes"`): "true or false",
		`{"code":556,"areas":3}`:              "cannot be a JSON number",
		strings.Repeat(inventedP2P, maxReports+1):                                   "limit is 200",
		edit(inventedP2P, `"areas":[`, `"areas":[`+strings.Repeat("{},", maxAreas)): "limit is 1000",
	} {
		if _, err := Parse([]byte(message)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", message, err, want)
		}
	}
	huge := inventedP2P + strings.Repeat(" ", MaxSize)
	for message, want := range map[string]error{
		huge: ErrTooLarge, gzipped(huge): ErrTooLarge,
		"[]": ErrNoWarning, `{"code":551,"issue":{}}`: ErrNoWarning, `{"type":"heartbeat"}`: ErrNoWarning,
		edit(inventedXML, "緊急地震速報（警報）", "震度速報"): ErrNoWarning,
	} {
		if _, err := Parse([]byte(message)); !errors.Is(err, want) {
			t.Errorf("%.40q: got %v, want %v", message, err, want)
		}
	}
}

func TestRealMessages(t *testing.T) {
	const dummy = "[null,null,null,null] warned assumed;"
	for name, want := range map[string]string{
		"jmaxml/77_01_01_240613_VXSE45.xml":            "forecast 20240417231454 #1 *,4.2];* 0 areas",
		"jmaxml/77_01_26_240613_VXSE45.xml":            "#26 [33.2,132.4,50,6.7] warned;",
		"jmaxml/77_01_33_240613_VXSE45.xml":            "#32 *cancelled",
		"jmaxml/36_01_10_240613_VXSE44.xml":            "old_forecast 20240417231454 #10 ",
		"jmaxml/37_01_01_240613_VXSE43.xml":            "warning 20240417231454 #1 ",
		"jmaxml/54_01_01_100514_VXSE42.xml":            "line_test *] test",
		"jmaxml/real_20240116_VXSE43_warning.xml":      "[37.3,136.6,10,5.7] warned;* 2 areas",
		"jmaxml/77_01_01_110311_VXSE45_reindented.xml": "[38.1,142.9,10,8.4]",
		"jmaxml/real_20230505_VXSE43_assumed_plum.xml": dummy + " 6 lower or more; 1 areas",
		"jmaxml/real_20230513_VXSE45_level_method.xml": ",null] one-station no-origin; 5 lower or more",
		"jmaxml/real_20240101_VXSE45_cancel.xml":       "cancelled",
		"jmaxml/real_20230505_VXSE45_one_station.xml":  ",6.3] one-station; unknown",
		"p2pquake/history_556_five_reports.json":       "20260729221939 #1 ",
		"p2pquake/556_20260728162718_serial1.json":     "20260728162718 #1 " + dummy + " 6 lower or more",
		"p2pquake/556_20260728162718_serial2.json":     "20260728162718 #2 *] warned;",
		"p2pquake/556_20260728170837_serial1.json":     "20260728170837 #1 " + dummy + "*or more",
		"p2pquake/556_20260728170837_serial2.json":     "20260728170837 #2 *] warned;",
		"p2pquake/556_20260729221939_serial1.json":     "20260729221939 #1 *] warned;",
		"p2pquake/converter_output_20240116.json":      "[37.3,136.6,10,5.7] warned;* 2 areas",
		"wolfx/20261118_forecast_final.json":           "#7 [38.6,138.2,10,4.9] final; 3; 0 areas",
		"wolfx/20240809_warning_final.json":            "#15 [35.4,139.2,10,5.2] final warned; 4; 10 areas",
	} {
		t.Run(name, func(t *testing.T) { expectSummary(t, sample(t, name), want) })
	}
}

// P2PQuake's own converter made the one file from the other.
func TestTelegramEqualsItsConversion(t *testing.T) {
	telegram := mustParse(t, sample(t, "jmaxml/real_20240116_VXSE43_warning.xml"))
	converted := mustParse(t, sample(t, "p2pquake/converter_output_20240116.json"))
	for i := range telegram.Areas {
		telegram.Areas[i].Code = ""
	}
	telegram.Format, telegram.Maximum, telegram.Final = converted.Format, converted.Maximum, false // not converted
	if !reflect.DeepEqual(telegram, converted) {
		t.Errorf("XML  %+v\nJSON %+v", telegram, converted)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{inventedXML, inventedP2P, inventedWolfx, gzipped(inventedP2P), "[" + inventedP2P + "]"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		reports, err := Parse(raw)
		if (err == nil) == (len(reports) == 0) {
			t.Fatalf("%d reports and error %v", len(reports), err)
		}
		for _, r := range reports {
			a := Assess(r, Settings{Area: "350", Site: &Site{35, 139, 1}, Predict: true})
			if _, err := json.Marshal(struct { // which NaN and infinity fail
				R Report
				A Assessment
			}{r, a}); err != nil || a.Class == ClassUnknown && a.Reason.Explain() == "" {
				t.Fatalf("%+v: %v", a, err)
			}
		}
	})
}
