// Grows and drops vectors and strings, through functions of the library that have no DWARF.
fn main() {
    let mut total = 0;
    let mut far = vec![0u32; 1000];
    for turn in 0..3000 {
        let mut numbers = Vec::new();
        numbers.push(turn);
        let name = String::from("name").clone();
        total += numbers[0] + name.len();
    }
    far[700] = total as u32;
    println!("{}", far.len());
}
