"""The learned denoiser in floats: core/denoise/network-inl.hpp and learned-inl.hpp, with gradients."""

import ctypes
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor

FEATURES, TRAITS, ROUNDS = 14, 6, 5
SHAPES = [(FEATURES, 16), (16, 24), (24, 24), (24, 32), (32, 32), (32, 32), (32, 32), (32, 24), (24, 16),
          (16, 16)]
ACTIVATION_BITS, WEIGHT_BITS = 10, 11


@dataclass
class Noisy:
    """A batch of one signal each, with white at 1. Each is batch x channels x rows x columns."""
    light: Tensor
    albedo: Tensor
    variance: Tensor
    normal: Tensor
    depth: Tensor
    pixel_size: Tensor
    total: Tensor
    # Whether it is direct, whether it is glossy, and its samples.
    kind: Tensor


def compressed(light: Tensor) -> Tensor:
    return 0.2 * torch.log2(1 + 32 * light.clamp(0, 1e6))


def level_of(light: Tensor, albedo: Tensor) -> Tensor:
    return compressed(light / albedo.clamp_min(1e-5))


def grey(color: Tensor) -> Tensor:
    return color.mean(1, keepdim=True)


def describe(noisy: Noisy) -> tuple[Tensor, Tensor]:
    """The features, and one over the step in depth that a neighbour on the same surface may have."""
    size = noisy.pixel_size.clamp_min(1e-20)
    depth, sizes = F.pad(noisy.depth, (1, 1, 1, 1)), F.pad(noisy.pixel_size, (1, 1, 1, 1))
    rows, columns = size.shape[2:]

    def step(dx: int, dy: int) -> Tensor:
        tap = (..., slice(1 + dy, 1 + dy + rows), slice(1 + dx, 1 + dx + columns))
        return ((depth[tap] - noisy.depth) / size).clamp(-64, 64).masked_fill(sizes[tap] <= 0, 64)

    left, right, up, down = step(-1, 0), step(1, 0), step(0, -1), step(0, 1)
    slope = 1 + torch.minimum(left.abs(), right.abs()) + torch.minimum(up.abs(), down.abs())
    light, albedo = grey(noisy.light), grey(noisy.albedo)
    level = level_of(light, albedo)
    kind = noisy.kind.expand(-1, -1, rows, columns)
    features = torch.cat([
        2 * level - 1,
        4 * (level_of(noisy.light[:, ::2], noisy.albedo[:, ::2]) - level),
        4 * (level_of(light + noisy.variance.sqrt(), albedo) - level).clamp_min(0).sqrt(),
        2 * albedo.clamp(0, 4).sqrt() - 1,
        noisy.normal,
        2 * compressed(noisy.total) - 1,
        (0.5 * ((left + right).abs() + (up + down).abs()) / slope).clamp_max(2),
        kind[:, :2],
        0.5 * kind[:, 2:].clamp(4, 64).log2() - 2,
        torch.ones_like(level)], 1)
    present = noisy.pixel_size > 0
    return features.clamp(-15, 15) * present, present / (size * slope)


def call_each(function: Any, step: int, *tensors: Tensor) -> None:
    for index in range(len(tensors[0])):
        function(step, *(ctypes.c_void_p(tensor[index].data_ptr()) for tensor in tensors))


class Round(torch.autograd.Function):
    """One round of the filter, by filter.cpp."""

    @staticmethod
    def forward(ctx: Any, *args: Any, **kwargs: Any) -> Any:
        ctx.library, ctx.step = args[:2]
        inputs = [tensor.contiguous() for tensor in args[2:]]
        result, total = inputs[0].clone(), torch.ones_like(inputs[-1])
        call_each(ctx.library.filter, ctx.step, *inputs, result, total)
        ctx.save_for_backward(*inputs, result, total)
        return result

    @staticmethod
    def backward(ctx: Any, *gradients: Any) -> Any:
        *inputs, result, total = ctx.saved_tensors
        push = (gradients[0] * (inputs[-1] / total)).contiguous()
        found = [push.clone(), *map(torch.zeros_like, inputs[1:4])]
        call_each(ctx.library.filter_gradient, ctx.step, *inputs, result, push, *found)
        return None, None, *found, None


class Denoiser(torch.nn.Module):
    def __init__(self, library: Path) -> None:
        super().__init__()
        self.library = ctypes.CDLL(str(library))
        self.layers = torch.nn.ModuleList(torch.nn.Conv2d(*shape, 3, padding=1) for shape in SHAPES)
        self.last = torch.nn.Conv2d(FEATURES + 16, TRAITS + 2 * ROUNDS, 1)
        # Logarithms, a quarter of their size so that they learn as fast as the rest.
        self.strictness = torch.nn.Parameter(torch.tensor([[0.0] * TRAITS + [0.5, -0.75]] * ROUNDS))
        for layer in self.layers:
            torch.nn.init.kaiming_normal_(layer.weight, a=0.5)
            torch.nn.init.constant_(layer.bias, 0.02)
        with torch.no_grad():
            self.last.weight *= 0.5
            self.get_parameter("last.bias")[TRAITS:] = torch.tensor([0.0, 0, -1, -1, -2, -2, -1, 0, 1, 2])

    def layer(self, index: int, values: Tensor, mask: Tensor) -> Tensor:
        return F.hardtanh(self.layers[index](values), 0, 16) * mask

    def coarser_view(self, level: int, above: Tensor, mask_above: Tensor) -> Tensor:
        mask = F.max_pool2d(mask_above, 2)
        own = self.layer(2 * level, self.layer(2 * level - 1, F.avg_pool2d(above, 2), mask), mask)
        if level < 3:
            own = self.layer(9 - level, own + self.coarser_view(level + 1, own, mask), mask)
        return F.interpolate(own, scale_factor=2) * mask_above

    def forward(self, noisy: Noisy) -> Tensor:
        present = (noisy.pixel_size > 0).float()
        features, per_depth = describe(noisy)
        features = features.contiguous(memory_format=torch.channels_last)
        own = self.layer(0, features, present)
        own = self.layer(9, own + self.coarser_view(1, own, present), present)
        # As a product of matrices it is several times as fast.
        outputs = F.linear(torch.cat([features.permute(0, 2, 3, 1), own.permute(0, 2, 3, 1)], 3),
                           self.last.weight.flatten(1), self.last.bias)
        traits, factors = outputs.permute(0, 3, 1, 2).contiguous().split([TRAITS, 2 * ROUNDS], 1)
        factors = factors.clamp(-16, 10).exp2().split(1, 1)
        values = torch.cat([noisy.light, noisy.albedo], 1)
        for index, fixed in enumerate((4 * self.strictness).exp2()):
            level = level_of(grey(values[:, :3].detach()), grey(values[:, 3:].detach()))
            even = fixed[[*range(TRAITS), TRAITS, TRAITS, TRAITS], None, None]
            strictness = torch.cat([even.expand(len(level), -1, *level.shape[2:]),
                                    fixed[-1] * (per_depth / 2**index).square(),
                                    16 * factors[ROUNDS + index]], 1)
            keys = torch.cat([traits, noisy.normal, noisy.depth, level], 1)
            values = Round.apply(self.library, 2**index, values, keys, strictness, factors[index], present)
        light, albedo = values.split(3, 1)
        return light * (noisy.albedo / (albedo + (1 - present)))

    def packed(self) -> bytes:
        """As `Layer` in core/denoise/network.hpp describes it."""
        def fixed(values: Tensor, bits: int, kind: str) -> bytes:
            limits = np.iinfo(np.dtype(kind))
            scaled = np.rint(values.detach().double().numpy() * 2**bits)
            return bytes(scaled.clip(limits.min, limits.max).astype(kind).tobytes())

        parts = []
        for layer in [*self.layers, self.last]:
            outputs, inputs, side, _ = layer.weight.shape
            weights = layer.weight.reshape(outputs // 8, 8, inputs // 2, 2, side, side)
            parts += [fixed(layer.bias, ACTIVATION_BITS + WEIGHT_BITS, "<i4"),
                      fixed(weights.permute(0, 4, 2, 5, 1, 3), WEIGHT_BITS, "<i2")]
        return b"".join(parts) + fixed((4 * self.strictness).exp2(), ACTIVATION_BITS + WEIGHT_BITS, "<i4")
