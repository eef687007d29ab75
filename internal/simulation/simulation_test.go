package simulation

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/testutil/virtual"
)

var (
	firstSeed   = flag.Uint64("seed", 1, "the first seed")
	seeds       = flag.Uint64("seeds", tallySeeds, "how many seeds to run")
	keepGoing   = flag.Bool("keep-going", false, "go on after a seed fails")
	onlyPromise = flag.String("promise", "", "pass over the seeds that break any other promise")
	traceSIP    = flag.Bool("sip", false, "put SIP messages in transcripts")
	transcript  = flag.Bool("transcript", false, "print the transcripts of seeds that pass too")
)

func TestSeeds(t *testing.T) {
	// On one thread a story runs faster, and more nearly the same way each time.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	defer debug.SetGCPercent(debug.SetGCPercent(800))
	files, total := writeFiles(t), tally{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		story, failure := simulate(t, seed, files, total)
		if failure != "" && strings.HasPrefix(failure, *onlyPromise) {
			t.Errorf("seed %d broke %s\nrepeat it: go test ./internal/simulation -seed %[1]d -seeds 1\n%[3]s", seed, failure, story)
		} else if *transcript {
			t.Logf("seed %d\n%s", seed, story)
		}
		if t.Failed() && !*keepGoing {
			return
		}
	}
	total.check(t, *seeds)
}

func simulate(t *testing.T, seed uint64, files *files, total tally) (story, failure string) {
	w := &world{dice: rand.New(rand.NewPCG(seed, 0)), files: files, network: virtual.NewNetwork(seed), tally: total}
	if *traceSIP {
		w.network.Trace = w.note
	}
	defer func() {
		// synctest panics if a goroutine outlives the story.
		if cause := recover(); cause != nil && failure == "" {
			failure = fmt.Sprint("no-leak: ", cause)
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
