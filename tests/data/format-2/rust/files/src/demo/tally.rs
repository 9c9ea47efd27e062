enum Coin {
    Plain(u32),
    Pair { left: u32, right: u32 },
}

fn worth(coin: &Coin) -> Option<u32> {
    match coin {
        Coin::Plain(value) => Some(*value),
        Coin::Pair { left, right } => left.checked_add(*right),
    }
}

fn main() {
    let owner = String::from("Ada");
    let coins = vec![Coin::Plain(5), Coin::Pair { left: 1, right: 2 }];
    let mut total = 0;
    for coin in &coins {
        total += worth(coin).unwrap_or(0);
    }
    println!("{owner} has {total}");
}
