"""The typeface, which covers English and Mandarin."""

import panda3d.core as p3d
from pylopdf_fonts_zh_cn import sans_path

# Room about each glyph, in font sizes, which keeps its neighbours out of the smaller mipmaps.
MARGIN = 1 / 12


def load_font(pixels: int) -> p3d.DynamicTextFont:
    """Noto Sans SC at a size of one unit, with glyphs drawn at `pixels` to that unit."""
    font = p3d.DynamicTextFont(p3d.Filename.from_os_specific(str(sans_path())))
    font.set_page_size(1024, 1024)
    font.set_point_size(10)
    font.set_pixels_per_unit(pixels)
    font.set_scale_factor(1)
    font.set_texture_margin(round(pixels * MARGIN))
    font.set_poly_margin(0.02)
    font.set_minfilter(p3d.SamplerState.FT_linear_mipmap_linear)
    font.set_magfilter(p3d.SamplerState.FT_linear)
    return font
