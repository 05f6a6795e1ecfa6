"""Makes core/denoise/weights.bin again. It goes on from the recordings and the checkpoint that it finds."""

import argparse
import dataclasses
import math
import random
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor

from network import Denoiser, Noisy
from scenes import SIDE, write_scene

# As in record.cpp, filter.cpp and core/path/signals.hpp.
MARKS, CROP, SIGNALS, GUIDES = [0, 4, 8, 16, 32, 64, 128, 192], 64, 6, 3
DIFFUSE, GLOSSY, REFRACTED, DIRECT, SEE_THROUGH = range(5)
# Two runs of subframes of one length, as pairs of marks.
RUNS = [((0, 1), (1, 2)), ((0, 2), (2, 3)), ((0, 2), (2, 3)), ((0, 3), (3, 4)), ((0, 4), (4, 5)),
        ((0, 4), (4, 5)), ((0, 4), (4, 5)), ((5, 6), (6, 7))]


def record(recorder: Path, seed: int, file: Path) -> None:
    if not file.exists():
        with tempfile.TemporaryDirectory(dir=file.parent) as folder:
            subprocess.run([recorder, write_scene(seed, Path(folder)), f"{folder}/sums"], check=True)
            Path(folder, "sums").rename(file)


def display_slope(light: np.ndarray) -> np.ndarray:
    """It is flat beyond white. It goes by the neighbours: the pixel's own noise would favour the dark."""
    logs = np.pad(np.log(light.clip(0, 2) + 0.008), ((1, 1), (1, 1), (0, 0)), "reflect")
    level = np.exp((logs[:-2, 1:-1] + logs[2:, 1:-1] + logs[1:-1, :-2] + logs[1:-1, 2:]) / 4)
    return 0.45 / np.sqrt(level) / (1 + (level / 1.3) ** 4) ** 2


class Recording:
    def __init__(self, file: Path) -> None:
        floats = np.memmap(file, "<f4", "r")
        self.scale = float(floats[0])
        self.sums = floats[1:].reshape(len(MARKS) - 1, SIDE, SIDE, 4 * SIGNALS + 8 * GUIDES)

    def examples(self, dice: random.Random) -> list[tuple[Noisy, Tensor, Tensor]]:
        """Two noisy takes of one crop, each with the mean of all other subframes and what an error counts."""
        x, y = dice.randint(0, SIDE - CROP), dice.randint(0, SIDE - CROP)
        crop = self.sums[:, y:y + CROP, x:x + CROP]
        whole = crop[-1]
        all_light = whole[..., :4 * SIGNALS].reshape(CROP, CROP, SIGNALS, 4)[..., :3]
        shares = np.sqrt(all_light[::4, ::4, :SEE_THROUGH].mean((0, 1, 3)))
        if not shares.sum() > 0:
            return []
        signal = dice.choices(range(SEE_THROUGH), list(shares))[0]
        guide = 4 * SIGNALS + 8 * (DIFFUSE if signal == DIRECT else signal)
        lights = [4 * k + c for k in range(SIGNALS) if k != SEE_THROUGH for c in range(3)]
        total = whole[..., lights].reshape(CROP, CROP, -1, 3).sum(2) / MARKS[-1]
        exposure = 0.15 * 2 ** dice.uniform(-2, 1.7) / float(np.median(total[total > 0]))
        slope = display_slope(total * exposure)

        colors, swaps = dice.sample(range(3), 3), dice.random() < 0.5
        flips = [axis for axis in (0, 1) if dice.random() < 0.5]

        def planes(values: np.ndarray) -> Tensor:
            values = np.flip(values.reshape(CROP, CROP, -1), flips)
            return torch.from_numpy(values.transpose((2, 1, 0) if swaps else (2, 0, 1)).copy())

        found = []
        for first, last in dice.choice(RUNS):
            sums, count = crop[last - 1] - (crop[first - 1] if first else 0), MARKS[last] - MARKS[first]
            own = sums[..., 4 * signal:4 * signal + 4].clip(0)
            weight = sums[..., guide + 3:guide + 4]
            present = weight > 1e-3
            per_weight = present / np.maximum(weight, 1e-3)
            light = own[..., colors] / count
            variance = (own[..., 3] / count - light.mean(2) ** 2).clip(0) / (count - 1)
            normal = sums[..., guide + 4:guide + 7] * per_weight
            # y points up, and rows count down.
            normal *= np.array([-1 if 1 in flips else 1, -1 if 0 in flips else 1, 1], np.float32)
            if swaps:
                normal = normal[..., [1, 0, 2]] * np.array([-1, -1, 1], np.float32)
            depth = sums[..., guide + 7:guide + 8] * per_weight
            albedo = (sums[..., guide:guide + 3][..., colors].clip(0) + 0.002 * weight) / count
            noisy = Noisy(
                planes(light * present * exposure), planes(albedo * present), planes(variance * exposure**2),
                planes(normal), planes(depth), planes(depth / self.scale),
                planes(sums[..., lights].sum(2) * (exposure / 3 / count)),
                torch.tensor([signal == DIRECT, signal in (GLOSSY, REFRACTED),
                              float(count)])[:, None, None])
            rest = (all_light[:, :, signal] - own[..., :3])[..., colors] * (exposure / (MARKS[-1] - count))
            found.append((noisy, planes(rest), planes(slope[..., colors] * present)))
        return found


def loss_of(model: Denoiser, examples: list[tuple[Noisy, Tensor, Tensor]]) -> Tensor:
    """Squared errors, whose least is at the true mean though the targets are noisy (Lehtinen and others)."""
    noisy = Noisy(*(torch.stack([getattr(example[0], field.name) for example in examples])
                    for field in dataclasses.fields(Noisy)))
    target, slope = torch.stack([one[1] for one in examples]), torch.stack([one[2] for one in examples])
    result = model(noisy)
    error = (result - target) * slope
    # Blotches show more than grain does, and so does what changes from one take to the next.
    change = (result[::2] - result[1::2]) * torch.minimum(slope[::2], slope[1::2])
    squares = error.square().mean((1, 2, 3)) + 2 * F.avg_pool2d(error, 8).square().mean((1, 2, 3))
    squares = squares + 6 * F.avg_pool2d(error, 32).square().mean((1, 2, 3))
    squares = squares.reshape(-1, 2).mean(1) + 0.1 * change.square().mean((1, 2, 3))
    return (squares + 1e-5).sqrt().mean()


def train(model: Denoiser, recordings: list[Recording], steps: int, checkpoint: Path, weights: Path) -> None:
    optimizer = torch.optim.Adam(model.parameters(), betas=(0.9, 0.98), eps=1e-10)
    done, running = 0, 0.0
    if checkpoint.exists():
        done, states = torch.load(checkpoint)
        model.load_state_dict(states[0])
        optimizer.load_state_dict(states[1])
    for step in range(done + 1, steps + 1):
        dice = random.Random(step)
        examples: list[tuple[Noisy, Tensor, Tensor]] = []
        while len(examples) < 6:
            examples += dice.choice(recordings).examples(dice)
        optimizer.param_groups[0]["lr"] = 2.5e-3 * min(step / 60, 1, 0.01 + 1.6 * (1 - step / steps))
        optimizer.zero_grad()
        loss = loss_of(model, examples)
        loss.backward()
        if math.isfinite(torch.nn.utils.clip_grad_norm_(model.parameters(), 0.02)):
            optimizer.step()
            running += loss.item()
        if step % 250 == 0 or step == steps:
            print(f"step {step} of {steps}: loss {running / 250:.5f}", flush=True)
            running = 0
            torch.save((step, (model.state_dict(), optimizer.state_dict())), checkpoint.with_suffix(".new"))
            checkpoint.with_suffix(".new").rename(checkpoint)
            weights.write_bytes(model.packed())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder with tessera_record and its filter")
    parser.add_argument("--scenes", type=int, default=150, help="each takes 22 MB")
    parser.add_argument("--steps", type=int, default=7500)
    parser.add_argument("--weights", type=Path,
                        default=Path(__file__).parents[1] / "core/denoise/weights.bin")
    arguments = parser.parse_args()
    work = arguments.build / "work"
    work.mkdir(exist_ok=True)
    files = [work / f"{seed}.sums" for seed in range(arguments.scenes)]
    # One picture has too few tiles to keep many cores busy.
    with ThreadPoolExecutor(torch.get_num_threads() + 1) as pool:
        list(pool.map(record, [arguments.build / "tessera_record"] * len(files), range(len(files)), files))
    torch.manual_seed(1)
    torch.set_flush_denormal(True)
    model = Denoiser(arguments.build / "libtessera_filter.so")
    for layer in model.layers:
        layer.weight.data = layer.weight.data.contiguous(memory_format=torch.channels_last)
    train(model, [Recording(file) for file in files], arguments.steps, work / "checkpoint", arguments.weights)


if __name__ == "__main__":
    main()
