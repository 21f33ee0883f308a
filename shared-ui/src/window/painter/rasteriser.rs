//! Filling egui's triangles, by the rules that a graphics card follows.
//!
//! A pixel belongs to a triangle if its centre does. A centre exactly on an edge belongs to the
//! triangle to the right of it or below it, so that triangles which meet leave no gap and never
//! overlap. Colours are premultiplied by their alpha, and are mixed as stored, in gamma space:
//!
//! ```text
//! source = vertex colour · texture;   pixel ← source + pixel · (1 − source's alpha)
//! ```

use std::collections::HashMap;
use std::ops::Range;

use egui::epaint::{ImageDelta, Primitive, Vertex};
use egui::{ClippedPrimitive, Color32, ColorImage, ImageData, Pos2, Rect, TextureId};

/// Red, green, blue and alpha, each from 0 to 255.
type Colour = [f32; 4];

const FULL: f32 = 255.0;

/// A pixel is `0xAARRGGBB`. Its alpha is always full, for X11's compositors.
const OPAQUE_BLACK: u32 = 0xFF00_0000;

/// Pixels, row by row from the top.
pub struct Canvas<'a> {
    pixels: &'a mut [u32],
    width: usize,
}

impl<'a> Canvas<'a> {
    pub fn cleared(pixels: &'a mut [u32], width: usize) -> Self {
        pixels.fill(OPAQUE_BLACK);
        Self { pixels, width }
    }

    fn bounds(&self) -> Rect {
        let height = self.pixels.len() / self.width;
        Rect::from_min_max(Pos2::ZERO, Pos2::new(self.width as f32, height as f32))
    }
}

#[derive(Default)]
pub struct Rasteriser {
    textures: HashMap<TextureId, ColorImage>,
}

impl Rasteriser {
    /// Sets a whole texture, or a patch of one.
    pub fn set_texture(&mut self, id: TextureId, change: &ImageDelta) {
        let ImageData::Color(image) = &change.image;
        let Some([left, top]) = change.pos else {
            self.textures.insert(id, ColorImage::clone(image));
            return;
        };
        let Some(texture) = self.textures.get_mut(&id) else { return };
        for (row, patch) in image.pixels.chunks(image.width().max(1)).enumerate() {
            let start = (top + row) * texture.width() + left;
            texture.pixels[start..][..patch.len()].copy_from_slice(patch);
        }
    }

    pub fn free_texture(&mut self, id: TextureId) {
        self.textures.remove(&id);
    }

    pub fn draw(
        &self,
        canvas: &mut Canvas,
        primitives: &[ClippedPrimitive],
        pixels_per_point: f32,
    ) {
        for ClippedPrimitive { clip_rect, primitive } in primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            let Some(texture) = self.textures.get(&mesh.texture_id) else { continue };
            let clip = *clip_rect * pixels_per_point;
            let clip = Rect::from_min_max(clip.min.round(), clip.max.round());
            let clip = clip.intersect(canvas.bounds());
            for indices in mesh.triangles() {
                let mut corners = indices.map(|index| mesh.vertices[index as usize]);
                for corner in &mut corners {
                    corner.pos *= pixels_per_point;
                }
                if let Some(triangle) = Triangle::new(corners) {
                    triangle.fill(canvas, clip, texture);
                }
            }
        }
    }
}

/// Values that vary linearly over a triangle: v(x, y) = at_origin + per_x · x + per_y · y.
struct Gradient<const N: usize> {
    at_origin: [f32; N],
    per_x: [f32; N],
    per_y: [f32; N],
}

impl<const N: usize> Gradient<N> {
    #[inline]
    fn at(&self, x: f32, y: f32) -> [f32; N] {
        std::array::from_fn(|i| self.at_origin[i] + self.per_x[i] * x + self.per_y[i] * y)
    }
}

/// A triangle in pixels. The origin of its gradients is its top corner.
struct Triangle {
    /// From the top down.
    corners: [Vertex; 3],
    /// Twice its area, with a sign for its winding.
    determinant: f32,
}

impl Triangle {
    /// `None` if it has no area.
    fn new(mut corners: [Vertex; 3]) -> Option<Self> {
        corners.sort_by(|a, b| a.pos.y.total_cmp(&b.pos.y));
        let [top, middle, bottom] = corners.map(|corner| corner.pos);
        let to_middle = middle - top;
        let to_bottom = bottom - top;
        let determinant = to_middle.x * to_bottom.y - to_bottom.x * to_middle.y;
        determinant.is_normal().then_some(Self { corners, determinant })
    }

    /// The plane through the corners' values, by Cramer's rule.
    fn gradient<const N: usize>(&self, value: impl Fn(Vertex) -> [f32; N]) -> Gradient<N> {
        let [top, middle, bottom] = self.corners;
        let to_middle = (middle.pos - top.pos) / self.determinant;
        let to_bottom = (bottom.pos - top.pos) / self.determinant;
        let [at_top, at_middle, at_bottom] = self.corners.map(value);
        let mut gradient = Gradient { at_origin: at_top, per_x: [0.0; N], per_y: [0.0; N] };
        for i in 0..N {
            let rise_to_middle = at_middle[i] - at_top[i];
            let rise_to_bottom = at_bottom[i] - at_top[i];
            gradient.per_x[i] = rise_to_middle * to_bottom.y - rise_to_bottom * to_middle.y;
            gradient.per_y[i] = rise_to_bottom * to_middle.x - rise_to_middle * to_bottom.x;
        }
        gradient
    }

    /// The columns that it covers at the height `y`.
    fn columns(&self, y: f32, clip: Rect) -> Range<usize> {
        let [top, middle, bottom] = self.corners.map(|corner| corner.pos);
        // Two triangles that share an edge round it alike, since both go down it from its top.
        let x_on = |from: Pos2, to: Pos2| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
        let long_side = x_on(top, bottom);
        let short_side = if y < middle.y { x_on(top, middle) } else { x_on(middle, bottom) };
        let left = long_side.min(short_side).max(clip.left());
        let right = long_side.max(short_side).min(clip.right());
        centres_within(left, right)
    }

    fn fill(&self, canvas: &mut Canvas, clip: Rect, texture: &ColorImage) {
        let [top, middle, bottom] = self.corners;
        let colour = self.gradient(|corner| to_colour(corner.color));
        let place_in_texture = self.gradient(|corner| corner.uv.into());
        // Everything but text and pictures has one texel, and most of that has one colour.
        let has_one_texel = top.uv == middle.uv && top.uv == bottom.uv;
        let has_one_colour = top.color == middle.color && top.color == bottom.color;
        let top_texel = sample(texture, top.uv.into());
        let top_colour = tint(top_texel, colour.at_origin);
        let is_plain = has_one_texel && has_one_colour && top_colour[3].round() == FULL;

        for row in centres_within(top.pos.y.max(clip.top()), bottom.pos.y.min(clip.bottom())) {
            let centre_y = row as f32 + 0.5;
            let columns = self.columns(centre_y, clip);
            let row_pixels = &mut canvas.pixels[row * canvas.width..][..canvas.width];
            let Some(span) = row_pixels.get_mut(columns.clone()) else { continue };
            if is_plain {
                span.fill(blend(top_colour, OPAQUE_BLACK));
                continue;
            }
            let y = centre_y - top.pos.y;
            for (pixel, column) in span.iter_mut().zip(columns) {
                let x = column as f32 + 0.5 - top.pos.x;
                let texel = if has_one_texel {
                    top_texel
                } else {
                    sample(texture, place_in_texture.at(x, y))
                };
                *pixel = blend(tint(texel, colour.at(x, y)), *pixel);
            }
        }
    }
}

/// The pixels n with start ≤ n + ½ < end.
fn centres_within(start: f32, end: f32) -> Range<usize> {
    (start - 0.5).ceil() as usize..(end - 0.5).ceil() as usize
}

#[inline]
fn to_colour(colour: Color32) -> Colour {
    colour.to_array().map(f32::from)
}

#[inline]
fn tint(texel: Colour, colour: Colour) -> Colour {
    std::array::from_fn(|i| texel[i] * colour[i] * (1.0 / FULL))
}

/// The texture at `[u, v]`, each from 0 to 1: linear between the centres of its texels, and level
/// beyond the outer ones.
#[inline]
fn sample(texture: &ColorImage, [u, v]: [f32; 2]) -> Colour {
    let [width, height] = texture.size;
    let x = (u * width as f32 - 0.5).max(0.0);
    let y = (v * height as f32 - 0.5).max(0.0);
    let texel = |column: usize, row: usize| {
        to_colour(texture.pixels[row.min(height - 1) * width + column.min(width - 1)])
    };
    let mix = |a: Colour, b: Colour, share: f32| -> Colour {
        std::array::from_fn(|i| a[i] + (b[i] - a[i]) * share)
    };
    let left = x as usize;
    let top = y as usize;
    let upper = mix(texel(left, top), texel(left + 1, top), x - left as f32);
    let lower = mix(texel(left, top + 1), texel(left + 1, top + 1), x - left as f32);
    mix(upper, lower, y - top as f32)
}

/// `source` laid over `pixel`.
#[inline]
fn blend([red, green, blue, alpha]: Colour, pixel: u32) -> u32 {
    let [_, old_red, old_green, old_blue] = pixel.to_be_bytes();
    let kept = 1.0 - alpha * (1.0 / FULL);
    // The cast rounds down, and stops at 0 and 255.
    let over = |new: f32, old: u8| (new + f32::from(old) * kept + 0.5) as u8;
    u32::from_be_bytes([u8::MAX, over(red, old_red), over(green, old_green), over(blue, old_blue)])
}

#[cfg(test)]
mod tests {
    use egui::{Mesh, TextureOptions, pos2, vec2};

    use super::*;

    const SIDE: usize = 16;

    /// The blue of each pixel, after `mesh` is drawn with a texture of one row of `texels`.
    fn blues(mesh: Mesh, texels: &[Color32], clip_rect: Rect) -> Vec<u8> {
        let mut rasteriser = Rasteriser::default();
        let image = ColorImage::new([texels.len(), 1], texels.to_vec());
        rasteriser.set_texture(mesh.texture_id, &ImageDelta::full(image, TextureOptions::LINEAR));
        let mut pixels = [0; SIDE * SIDE];
        let primitive = ClippedPrimitive { clip_rect, primitive: Primitive::Mesh(mesh) };
        rasteriser.draw(&mut Canvas::cleared(&mut pixels, SIDE), &[primitive], 1.0);
        pixels.iter().map(|&pixel| pixel as u8).collect()
    }

    #[test]
    fn a_fan_of_triangles_covers_each_pixel_once_wherever_its_hub_is() {
        // Quarters of a pixel put edges exactly through centres too.
        for step in 0..4 * SIDE {
            let hub = pos2(step as f32 / 4.0, (7 * step % (4 * SIDE)) as f32 / 4.0);
            let mut mesh = Mesh::default();
            let rim = [pos2(-3.5, -3.5), pos2(20.5, -3.5), pos2(20.5, 20.5), pos2(-3.5, 20.5)];
            for place in rim.into_iter().chain([hub]) {
                mesh.colored_vertex(place, Color32::from_rgb_additive(0, 0, 100));
            }
            for side in 0..4 {
                mesh.add_triangle(4, side, (side + 1) % 4);
            }
            assert_eq!(blues(mesh, &[Color32::WHITE], Rect::EVERYTHING), [100; SIDE * SIDE]);
        }
    }

    #[test]
    fn a_texture_is_linear_between_its_texels_and_is_clipped() {
        let mut mesh = Mesh::default();
        let unit_square = Rect::from_min_size(Pos2::ZERO, vec2(1.0, 1.0));
        mesh.add_rect_with_uv(unit_square * 8.0, unit_square, Color32::WHITE);
        let texels = [Color32::BLACK, Color32::from_rgb(0, 0, 160)];
        let drawn = blues(mesh, &texels, unit_square * 7.0);
        // The texels' centres are at x = 2 and 6.
        assert_eq!(drawn[..8], [0, 0, 20, 60, 100, 140, 160, 0]);
    }
}
