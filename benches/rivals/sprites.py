"""The scene of programs/sprites.rml on pygame's software surfaces, with no window.

With a third argument the sprites stand still after the first frame, so only pygame's C code is timed.
"""

import os
import sys

os.environ.update(SDL_VIDEODRIVER="dummy", PYGAME_HIDE_SUPPORT_PROMPT="1")
import pygame

count, frames, is_still = int(sys.argv[1]), int(sys.argv[2]), len(sys.argv) > 3
state = 1


def random(bound):
    global state
    state = state * 48271 % 2147483647
    return state % bound


def disc(color):
    image = pygame.Surface((32, 32), pygame.SRCALPHA)
    for x in range(32):
        for y in range(32):
            opacity = (1024 - (2 * x - 31) ** 2 - (2 * y - 31) ** 2) // 2
            image.set_at((x, y), (*color.to_bytes(3, "big"), max(0, min(255, opacity))))
    return image.convert_alpha()


def move(sprites):
    for place, speed in sprites:
        if not 0 <= place[0] + speed[0] <= 768:
            speed[0] = -speed[0]
        if not 0 <= place[1] + speed[1] <= 568:
            speed[1] = -speed[1]
        place[0] += speed[0]
        place[1] += speed[1]


pygame.display.init()
screen = pygame.display.set_mode((800, 600), depth=32)
discs = [disc(color) for color in (0xE04030, 0x30B050, 0x3060E0, 0xF0C020)]
sprites = [([random(769), random(569)], [random(9) - 4, random(9) - 4]) for _ in range(count)]
batch = [(discs[n % 4], place) for n, (place, _) in enumerate(sprites)]

for frame in range(frames):
    if frame == 0 or not is_still:
        move(sprites)
    screen.fill("white")
    screen.blits(batch, False)
    pygame.display.flip()

pixels = [screen.get_at((8 * x, 8 * y)) for x in range(100) for y in range(75)]
means = [sum(pixel[channel] for pixel in pixels) // 7500 for channel in range(3)]
print(sum(sum(place) for place, _ in sprites), *means)
