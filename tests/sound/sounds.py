"""Sounds for tests, whose beats are known."""

import wave

import numpy as np

RATE = 22_050


def write(path, sound):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes((np.clip(sound, -1, 1) * 32000).astype("<i2").tobytes())
    return path


def clock(seconds):
    return np.arange(round(seconds * RATE)) / RATE


def beats_at(first_tempo, last_tempo=None, count=32):
    return np.cumsum(60 / np.linspace(first_tempo, last_tempo or first_tempo, count))


def drums(beats, beats_in_bar=4, first_downbeat=0):
    """A bass drum on each beat and a hi-hat between. Each bar has a harder drum and a new chord."""
    sound, hit = np.zeros(len(clock(beats[-1] + 0.4))), clock(0.2)
    kick = np.sin(2 * np.pi * (55 * hit + 3 * (1 - np.exp(-40 * hit)))) * np.exp(-18 * hit)
    hat = np.diff(np.random.default_rng(1).standard_normal(len(hit) + 1)) * np.exp(-90 * hit)

    def add(time, part):
        start = round(time * RATE)
        sound[start : start + len(part)] += part[: len(sound) - start]

    bars = beats[first_downbeat::beats_in_bar]
    for time in beats:
        add(time, (0.7 if time in bars else 0.45) * kick)
    for time in (beats[1:] + beats[:-1]) / 2:
        add(time, 0.02 * hat)
    for number, (start, end) in enumerate(zip(bars, [*bars[1:], beats[-1] + 0.4], strict=True)):
        add(start, chord(end - start, 330 * 2 ** (number * 5 % 12 / 12)))
    return sound


def chord(seconds, root=220):
    return sum(0.04 * np.sin(2 * np.pi * root * ratio * clock(seconds)) for ratio in (1, 1.26, 1.5))


def noise(seconds, seed=0):
    return 0.1 * np.random.default_rng(seed).standard_normal(len(clock(seconds)))


def speech(seconds, seed=0):
    """Voiced syllables of uneven lengths, with pauses between the phrases."""
    random, parts = np.random.default_rng(seed), []
    while sum(map(len, parts)) < seconds * RATE:
        time, pitch = clock(random.uniform(0.1, 0.32)), random.uniform(100, 170)
        voice = sum(
            np.sin(2 * np.pi * pitch * k * time) * random.random() / k for k in range(1, 16)
        )
        parts.append(random.uniform(0.05, 0.25) * voice * np.hanning(len(time)) ** 0.5)
        parts.append(0 * clock(random.uniform(0.2, 0.7) if random.random() < 0.15 else 0.02))
    sound = np.concatenate(parts)
    return sound + 0.01 * noise(len(sound) / RATE, seed)
