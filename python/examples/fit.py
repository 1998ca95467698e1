"""Two fits by gradient descent on the earth mover's distance. Run it with PyTorch installed."""

from collections.abc import Callable

import torch

from tsgpu.torch import emd_loss, emd_points_loss


def blob(centre: torch.Tensor) -> torch.Tensor:
    """Return a batch of one 32 × 32 image of a small blob."""
    rows, columns = torch.exp(-((torch.arange(32) - centre[:, None]) ** 2) / 4)
    return torch.outer(rows, columns)[None]


def find_blob(steps: int = 60) -> torch.Tensor:
    """Move a blob onto one that it does not overlap, where a loss on pixels has no slope to follow."""
    target = blob(torch.tensor([24.0, 20.0]))
    centre = torch.tensor([5.0, 7.0], requires_grad=True)
    descend(centre, lambda: emd_loss(blob(centre), target).sum(), 1.5, steps)
    return centre.detach()


def form_ring(steps: int = 60) -> torch.Tensor:
    """Spread a clump of points over the unit circle."""
    angles = torch.arange(60) * 2 * torch.pi / 60
    target = torch.stack([angles.cos(), angles.sin()], dim=1)
    points = (2 + 0.1 * torch.randn(60, 2)).requires_grad_()
    descend(points, lambda: emd_points_loss(points, target), 0.25 * len(points), steps)
    return points.detach()


def descend(parameter: torch.Tensor, loss: Callable[[], torch.Tensor], rate: float, steps: int) -> None:
    """Take ever shorter steps, since a distance is as steep near its minimum as far from it."""
    optimizer = torch.optim.SGD([parameter], lr=rate)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, steps)
    for _ in range(steps):
        optimizer.zero_grad()
        loss().backward()
        optimizer.step()
        schedule.step()


if __name__ == "__main__":
    print("the blob is at", find_blob().tolist())
    print("the points are within", (form_ring().norm(dim=1) - 1).abs().max().item(), "of the circle")
