package simulation

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/testutil/virtual"
	"github.com/ata/ata/media"
)

var (
	firstSeed  = flag.Uint64("seed", 1, "the first seed")
	seeds      = flag.Uint64("seeds", 60, "how many seeds to run")
	keepGoing  = flag.Bool("keep-going", false, "go on after a seed fails")
	traceSIP   = flag.Bool("sip", false, "put SIP messages in transcripts")
	transcript = flag.Bool("transcript", false, "print the transcripts of seeds that pass too")
)

func TestSeeds(t *testing.T) {
	// On one thread a story runs faster, and more nearly the same way each time.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	dir, total := writeMessage(t), tally{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		story, failure := simulate(t, seed, dir, total)
		if failure != "" {
			t.Errorf("seed %d broke %s\nrepeat it: go test ./internal/simulation -seed %[1]d -seeds 1\n%[3]s", seed, failure, story)
		} else if *transcript {
			t.Logf("seed %d\n%s", seed, story)
		}
		if t.Failed() && !*keepGoing {
			return
		}
	}
	t.Log(total)
}

func simulate(t *testing.T, seed uint64, dir string, total tally) (story, failure string) {
	w := &world{dice: rand.New(rand.NewPCG(seed, 0)), dir: dir, network: virtual.NewNetwork(seed), tally: total}
	if *traceSIP {
		w.network.Trace = w.note
	}
	defer func() {
		// synctest panics if a goroutine outlives the story.
		if cause := recover(); cause != nil && failure == "" {
			failure = fmt.Sprint("leak: ", cause)
		}
		story = strings.Join(w.transcript, "\n")
	}()
	synctest.Test(t, func(*testing.T) {
		w.began, w.Loop = time.Now(), virtual.NewLoop()
		defer w.close()
		defer func() {
			switch cause := recover().(type) {
			case nil:
			case violation:
				failure = string(cause)
			default:
				failure = fmt.Sprint("panic: ", cause)
			}
		}()
		w.play()
	})
	return story, failure
}

func writeMessage(t *testing.T) (dir string) {
	dir = t.TempDir()
	message, wav := make([]int16, media.SampleRate), new(bytes.Buffer)
	audiocheck.Tone(600).Fill(message)
	check(t, media.WriteWAV(wav, message))
	check(t, os.WriteFile(filepath.Join(dir, "message.wav"), wav.Bytes(), 0o600))
	return dir
}
