"""The accent colour: the ground of white text on buttons, and the colour of links."""

import re

from etdworkflow.core.i18n import _

# WCAG asks for 4.5. Links stand on paper that is a little darker than white, and need the rest.
_LEAST_CONTRAST = 4.8
_WEIGHTS = (0.2126, 0.7152, 0.0722)


def accent_colour(text: str) -> str:
    """As #rrggbb. A ValueError says how to fix it."""
    digits = text.lower().removeprefix("#")
    if not re.fullmatch("([0-9a-f]{3}){1,2}", digits):
        raise ValueError(_("Write the colour as # and six digits or letters, such as #7a1f2b."))
    colour = bytes.fromhex(digits if len(digits) == 6 else "".join(2 * d for d in digits))
    if (contrast := _contrast_with_white(colour)) < _LEAST_CONTRAST:
        shades = (bytes(part * n // 100 for part in colour) for n in range(99, -1, -1))
        darker = next(shade for shade in shades if _contrast_with_white(shade) >= _LEAST_CONTRAST)
        raise ValueError(
            _(
                "This colour is too pale for white text: their contrast is %(found).1f to 1, and "
                "must be %(least).1f to 1. The nearest shade that will do is #%(darker)s.",
                found=int(contrast * 10) / 10,
                least=_LEAST_CONTRAST,
                darker=darker.hex(),
            )
        )
    return f"#{colour.hex()}"


def _contrast_with_white(colour: bytes) -> float:
    shares = (part / 255 for part in colour)
    light = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in shares)
    return 1.05 / (0.05 + sum(w * part for w, part in zip(_WEIGHTS, light, strict=True)))
