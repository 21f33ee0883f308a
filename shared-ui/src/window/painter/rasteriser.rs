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

use super::damage::Tiles;

/// Red, green, blue and alpha, each from 0 to 255.
type Colour = [f32; 4];

const FULL: f32 = 255.0;

/// A pixel is `0xAARRGGBB`. Its alpha is always full, for X11's compositors.
const OPAQUE_BLACK: u32 = 0xFF00_0000;

/// Pixels, row by row from the top. They are kept from frame to frame.
#[derive(Default)]
pub struct Canvas {
    pub pixels: Vec<u32>,
    size: [usize; 2],
    /// What they show.
    tiles: Tiles,
}

impl Canvas {
    /// Gives it a width and a height.
    pub fn resize(&mut self, size: [usize; 2]) {
        if size != self.size {
            *self = Self {
                pixels: vec![OPAQUE_BLACK; size[0] * size[1]],
                size,
                tiles: Tiles::default(),
            };
        }
    }

    /// Has the next frame painted whole, as it must be when a texture has changed.
    pub fn invalidate(&mut self) {
        self.tiles = Tiles::default();
    }

    fn bounds(&self) -> Rect {
        let [width, height] = self.size.map(|side| side as f32);
        Rect::from_min_max(Pos2::ZERO, Pos2::new(width, height))
    }

    fn span(&mut self, row: usize, columns: Range<usize>) -> &mut [u32] {
        let [width, _] = self.size;
        self.pixels[row * width..][..width].get_mut(columns).unwrap_or_default()
    }

    fn clear(&mut self, area: Rect) {
        for row in centres_within(area.top(), area.bottom()) {
            self.span(row, centres_within(area.left(), area.right())).fill(OPAQUE_BLACK);
        }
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

    /// Paints what differs from the canvas's last frame.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        primitives: &[ClippedPrimitive],
        pixels_per_point: f32,
    ) {
        let window = canvas.bounds();
        let mut tiles = Tiles::new(canvas.size);
        self.for_each_triangle(primitives, pixels_per_point, window, |corners, bounds, _| {
            tiles.add(&corners, bounds);
        });
        let damage = tiles.damage_since(&canvas.tiles);
        canvas.tiles = tiles;

        for area in damage.within(window) {
            canvas.clear(area);
        }
        self.for_each_triangle(primitives, pixels_per_point, window, |corners, bounds, texture| {
            for area in damage.within(bounds) {
                if let Some(triangle) = Triangle::new(corners) {
                    triangle.fill(canvas, area, texture);
                }
            }
        });
    }

    /// `visit` gets each one's corners in pixels, the part of the `window` that it may paint, and its
    /// texture.
    fn for_each_triangle(
        &self,
        primitives: &[ClippedPrimitive],
        pixels_per_point: f32,
        window: Rect,
        mut visit: impl FnMut([Vertex; 3], Rect, &ColorImage),
    ) {
        for ClippedPrimitive { clip_rect, primitive } in primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            let Some(texture) = self.textures.get(&mesh.texture_id) else { continue };
            let clip = *clip_rect * pixels_per_point;
            let clip = Rect::from_min_max(clip.min.round(), clip.max.round());
            let clip = clip.intersect(window);
            for indices in mesh.triangles() {
                let mut corners = indices.map(|index| mesh.vertices[index as usize]);
                for corner in &mut corners {
                    corner.pos *= pixels_per_point;
                }
                let bounds = Rect::from_points(&corners.map(|corner| corner.pos)).intersect(clip);
                if bounds.is_positive() {
                    visit(corners, bounds, texture);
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
            let left = columns.start as f32 + 0.5 - top.pos.x;
            let y = centre_y - top.pos.y;
            let span = canvas.span(row, columns);
            if is_plain {
                span.fill(blend(top_colour, OPAQUE_BLACK));
            } else if has_one_texel {
                shade(span, tint(top_texel, colour.at(left, y)), tint(top_texel, colour.per_x));
            } else {
                for (pixel, column) in span.iter_mut().zip(0_u16..) {
                    let x = left + f32::from(column);
                    let texel = sample(texture, place_in_texture.at(x, y));
                    *pixel = blend(tint(texel, colour.at(x, y)), *pixel);
                }
            }
        }
    }
}

/// Lays a colour over a `span`, which changes by a `step` from each pixel to the next. The compiler
/// vectorises this loop, which paints most of a window.
fn shade(span: &mut [u32], first: Colour, step: Colour) {
    for (column, pixel) in span.iter_mut().enumerate() {
        let steps = column as i32 as f32;
        *pixel = blend(std::array::from_fn(|i| first[i] + step[i] * steps), *pixel);
    }
}

/// The pixels n with start ≤ n + ½ < end.
fn centres_within(start: f32, end: f32) -> Range<usize> {
    // `ceil` is a call into a library on the oldest processors that are supported.
    let round_up = |place: f32| place as u32 as usize + usize::from((place as u32 as f32) < place);
    round_up(start - 0.5)..round_up(end - 0.5)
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
    /// After this is added, the lowest bits of an `f32` are the nearest whole number. A cast is slower.
    const TO_WHOLE: f32 = (1 << 23) as f32;
    let kept = 1.0 - alpha * (1.0 / FULL);
    let over = |new: f32, shift: u32| {
        let old = (pixel >> shift & 0xFF) as i32 as f32;
        let value = (new + old * kept).clamp(0.0, FULL);
        ((value + TO_WHOLE).to_bits() & 0xFF) << shift
    };
    OPAQUE_BLACK | over(red, 16) | over(green, 8) | over(blue, 0)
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
        let mut canvas = Canvas::default();
        canvas.resize([SIDE; 2]);
        let primitive = ClippedPrimitive { clip_rect, primitive: Primitive::Mesh(mesh) };
        rasteriser.draw(&mut canvas, &[primitive], 1.0);
        canvas.pixels.iter().map(|&pixel| pixel as u8).collect()
    }

    #[test]
    fn painting_only_what_has_changed_gives_the_whole_frames_pixels() {
        const SIZE: [usize; 2] = [150, 100];
        let mut rasteriser = Rasteriser::default();
        let white = ColorImage::new([1, 1], vec![Color32::WHITE]);
        rasteriser
            .set_texture(TextureId::default(), &ImageDelta::full(white, TextureOptions::LINEAR));
        let mut kept = Canvas::default();
        for step in 0..60_u8 {
            let mut mesh = Mesh::default();
            mesh.add_colored_rect(
                Rect::from_x_y_ranges(10.0..=140.0, 10.0..=90.0),
                Color32::DARK_GREEN,
            );
            let moving = Rect::from_min_size(
                pos2(3.3, 1.9) * f32::from(step) - vec2(20.0, 9.0),
                vec2(13.0, 7.0),
            );
            mesh.add_colored_rect(moving, Color32::from_white_alpha(100));
            let frame = [ClippedPrimitive {
                clip_rect: Rect::EVERYTHING,
                primitive: Primitive::Mesh(mesh),
            }];
            let mut fresh = Canvas::default();
            for canvas in [&mut kept, &mut fresh] {
                canvas.resize(SIZE);
                rasteriser.draw(canvas, &frame, 1.0);
            }
            assert!(kept.pixels == fresh.pixels, "frame {step}");
        }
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
