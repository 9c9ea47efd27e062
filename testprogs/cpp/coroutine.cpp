// A coroutine shows its own locals, and a resume has no result.
//! flags: -std=c++20
#include <coroutine>

struct Numbers {
    struct promise_type {
        int value = 0;
        Numbers get_return_object() { return { std::coroutine_handle<promise_type>::from_promise(*this) }; }
        std::suspend_always initial_suspend() { return {}; }
        std::suspend_always final_suspend() noexcept { return {}; }
        std::suspend_always yield_value(int n) { value = n; return {}; }
        void return_void() {}
        void unhandled_exception() {}
    };
    std::coroutine_handle<promise_type> handle;
};

static Numbers squares(int limit)
{
    for (int i = 1; i <= limit; i++) {
        int square = i * i;
        //> each square = 1; 4; 9
        //> each i = 1; 2; 3
        //> limit = 3
        //> $return = nil
        //> frame_ptr = absent
        //> _Coro_promise = absent
        //> Yd0 = absent
        int more = square + 1;
        co_yield more;
    }
}

int main()
{
    Numbers numbers = squares(3);
    int sum = 0;
    for (numbers.handle.resume(); !numbers.handle.done(); numbers.handle.resume())
        sum += numbers.handle.promise().value;
    numbers.handle.destroy();
    return sum != 17;
}
