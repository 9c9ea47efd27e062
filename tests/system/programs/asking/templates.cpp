// Has a second thread throughout, and changes a vector only through templates.
#include <cstdio>
#include <mutex>
#include <thread>
#include <vector>

int main()
{
    std::mutex gate;
    gate.lock();
    std::thread waiter([&] { std::lock_guard<std::mutex> held(gate); });
    std::vector<int> window;
    for (int i = 0; i < 30000; i++) {
        if (window.size() == 3)
            window.erase(window.begin());
        window.push_back(i); // pushes
    }
    gate.unlock();
    waiter.join();
    window.push_back(-1); // pushes alone
    std::printf("%d\n", window[0]); // ends
}
