// Names and containers of Rust, for expressions.
struct Item {
    name: String,
    price: u32,
}

fn main() {
    let mut counts = Vec::new();
    for i in 0..300u32 {
        counts.push(i * 2); // pushes
    }
    let pair = (1u8, -2i64);
    let mut item = Box::new(Item { name: String::from("pen"), price: 0 });
    item.price = counts[21]; // prices
    let part = &counts[10..20];
    println!("{} {} {} {}", item.name, item.price, pair.1, part.len()); // ends
}
