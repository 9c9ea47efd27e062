// Integers of any width, packed structs and optionals.
const Point = struct { x: i32, y: f64 };
const Packed = packed struct { low: u3, high: u5 };

fn pair(n: i32) Point {
    const twice = 2 * n;
    return .{ .x = twice, .y = 4.5 }; // in the function
}

pub fn main() u8 {
    var row = [_]i32{ 1, 2, 3 };
    var small: i3 = -2;
    var bits = Packed{ .low = 5, .high = 9 };
    var maybe: ?i32 = 7;
    var corner = pair(row[2]);
    _ = .{ &row, &small, &bits, &maybe, &corner };
    return @intCast(corner.x - 6); // in the program
}
