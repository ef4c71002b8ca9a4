"""Scans at a series of dwells, and plots the phase error against the bench time."""

import matplotlib.pyplot as plt

import ghostphase as gp

with gp.launch() as lab:  # gp.launch("lab.json") for a real bench
    summaries = [
        lab.scan(f"dwell-{dwell_s}", size=16, dwell_s=dwell_s).wait().summary
        for dwell_s in (0.25, 1, 4, 16)
    ]

times_s = [summary["bench_time_s"] for summary in summaries]
for key, label in ("phase_error_rad", "against the object"), ("estimated_error_rad", "estimated"):
    plt.loglog(times_s, [summary[key] for summary in summaries], "o-", label=label)
plt.xlabel("bench time (s)")
plt.ylabel("phase error (rad)")
plt.legend()
plt.savefig("series.png")
for time_s, summary in zip(times_s, summaries):
    print(f"{time_s:.0f} s: {summary['phase_error_rad']:.3f} rad")
