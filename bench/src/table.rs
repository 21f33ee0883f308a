//! Markdown tables on standard output.

/// Starts a table with these `columns`.
pub fn print_heading(columns: &[&str]) {
    println!("\n| {} |", columns.join(" | "));
    println!("{}|", "|---".repeat(columns.len()));
}

/// Prints a row: its `name`, and then its other `cells`.
pub fn print_row(name: &str, cells: &[String]) {
    println!("| {name} | {} |", cells.join(" | "));
}
