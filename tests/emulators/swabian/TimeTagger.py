"""Stands in for Swabian's package. The "serial number" is the port of swabian_emulator.cpp."""

import fcntl
import os
import termios


class Tagger:
    def __init__(self, port):
        try:
            self.line = open(os.open(port, os.O_RDWR | os.O_NOCTTY), "r+b", buffering=0)
            fcntl.flock(self.line, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            raise RuntimeError("No TimeTagger device found.") from error
        self.line.write(b"0 0 0 0 0 0\n")  # ends the gate of an earlier user
        self.synced, self.overflows, self.delays = False, 0, {}

    def setTriggerLevel(self, channel, volts):
        if channel < 1:
            raise ValueError("invalid channel")

    def setInputDelay(self, channel, delay):
        self.delays[channel] = delay

    def sync(self):
        self.synced = True

    def getOverflowsAndClear(self):
        overflows, self.overflows = self.overflows, 0
        return overflows


class Coincidence:
    def __init__(self, tagger, channels, coincidenceWindow):
        tagger.pair, tagger.reach = channels, coincidenceWindow

    def getChannel(self):
        return 1000


class Countrate:
    def __init__(self, tagger, channels):
        self.tagger, self.channels = tagger, channels

    def stop(self):
        pass

    def startFor(self, duration, clear):
        tagger, self.duration = self.tagger, duration
        a, b = tagger.pair
        lag = tagger.delays.get(b, 0) - tagger.delays.get(a, 0)
        termios.tcflush(tagger.line, termios.TCIFLUSH)
        tagger.line.write(f"{a} {b} {lag} {tagger.reach} {duration} {tagger.synced:d}\n".encode())
        tagger.synced = False

    def waitUntilFinished(self):
        a, b, pairs, self.tagger.overflows = map(int, self.tagger.line.readline().split())
        self.totals = dict(zip([*self.tagger.pair, 1000], [a, b, pairs]))

    def getCaptureDuration(self):
        return self.duration

    def getCountsTotal(self):
        return [self.totals[channel] for channel in self.channels]


def createTimeTagger(serial):
    return Tagger(serial)


def freeTimeTagger(tagger):
    tagger.line.close()
