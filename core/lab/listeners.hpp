#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace ghostphase {

/// The listener is called for as long as this is kept.
using Subscription = std::shared_ptr<void>;

/// Those who want to hear of one event. It belongs to the main thread.
template <class... Arguments>
class Listeners {
public:
    using Listener = std::function<void(Arguments...)>;

    [[nodiscard]] Subscription add(Listener listener) {
        std::erase_if(listeners_, [](const auto& old) { return old.expired(); });
        auto kept = std::make_shared<Listener>(std::move(listener));
        listeners_.push_back(kept);
        return kept;
    }

    void notify(Arguments... arguments) const {
        // A copy, since a listener may add another.
        for (const auto& listener : std::vector(listeners_)) {
            if (const auto alive = listener.lock()) {
                (*alive)(arguments...);
            }
        }
    }

private:
    std::vector<std::weak_ptr<Listener>> listeners_;
};

}  // namespace ghostphase
