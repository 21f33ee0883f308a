//! What the parts of the editor share in their look.

use egui::Color32;

/// Bronze.
pub const ACCENT: Color32 = Color32::from_rgb(247, 190, 92);
