#include "core/holograms/hologram_renderer.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <list>
#include <mutex>

#include "core/holograms/cell_layout.hpp"
#include "core/holograms/frame_pool.hpp"
#include "core/holograms/modulator.hpp"
#include "core/holograms/row_kernels.hpp"

// A pattern has two levels. The field is encoded once for each, as a layer, and a mask's frame
// only picks every pixel from one layer or the other. So correction and tables cost it nothing.

namespace ghostphase {
namespace {

/// Enough for every level of any protocol, with room to spare.
constexpr std::size_t kept_layers = 12;

/// The field's bounds as they look when every cell shows `base` times `level`.
struct Layer {
    std::shared_ptr<const ComplexImage> base;
    Complex level;
    Frame pixels;
};

/// Shows one wave all over `area`.
void fill_area(const Modulator& modulator, const PixelRect& area, CellWave wave, Frame& frame) {
    const std::vector<CellWave> waves(area.width, wave);
    std::vector<Turns> phases(area.width);
    for (int row = area.top; row < area.bottom() && !area.empty(); ++row) {
        if (row == area.top || modulator.varies_by_row()) {
            modulator.phases({area.left, row}, waves, phases);
        }
        modulator.write_levels({area.left, row}, phases, frame, {area.left, row});
    }
}

Frame unlit_frame(const SlmProfile& profile, const Modulator& modulator) {
    Frame frame(profile.size_px, profile.format);
    fill_area(modulator, profile.usable_area(), {}, frame);
    return frame;
}

/// Whether Hadamard mask `index` is -1 in this cell.
bool is_negative(int index, int cell) {
    return std::popcount(static_cast<unsigned>(index & cell)) % 2 == 1;
}

/// A random mask's bits, with one to spare for the corners around a rotated field.
std::vector<std::uint64_t> random_words(const Pattern& pattern) {
    std::vector<std::uint64_t> words(pattern.masks.pixel_count() / 64 + 1);
    for (int word = 0; word < std::ssize(words); ++word) {
        words[word] = random_mask_word(pattern.masks.seed, pattern.mask, word);
    }
    return words;
}

/// Sets the bytes of the runs whose cell `is_set`, and clears the others.
template <typename Predicate>
std::span<const std::uint8_t> expand(const CellLayout::Band& band, int bytes_per_pixel,
                                     std::vector<std::uint8_t>& selector, Predicate is_set) {
    // Whole blocks are far quicker than exact lengths, and the next run mends the overshoot.
    constexpr int block = 16;
    std::uint8_t* start = selector.data();
    for (const CellLayout::Run& run : band.runs) {
        const int value = -static_cast<int>(is_set(run.cell));
        const int length = run.length_px * bytes_per_pixel;
        std::memset(start, value, block);
        for (int done = block; done < length; done += block) {
            std::memset(start + done, value, block);
        }
        start += length;
    }
    return {selector.data(), start};
}

}  // namespace

class HologramRenderer::Painter {
public:
    explicit Painter(const SlmProfile& profile)
        : profile_(profile),
          encoder_(profile),
          modulator_(profile),
          pool_(unlit_frame(profile, modulator_)),
          selector_(2 * profile.size_px.width + 64) {}

    std::shared_ptr<const Frame> paint(const Pattern& pattern) {
        if (!layout_ || layout_->size() != pattern.size() || layout_->region() != pattern.region) {
            layout_.emplace(profile_, pattern.size(), pattern.region);
            layers_.clear();
        }
        const Frame& plus = layer(pattern.base, pattern.level_plus);
        const Frame& minus = pattern.mask == 0 ? plus : layer(pattern.base, pattern.level_minus);
        std::shared_ptr<Frame> frame = pool_.take();
        const bool is_hadamard = pattern.masks.family == MaskFamily::hadamard;
        if (pattern.mask == 0 || (is_hadamard && layout_->is_upright())) {
            pick_by_stripes(pattern.mask, plus, minus, *frame);
        } else if (is_hadamard) {
            // Around a rotated field the layers agree, so any cell's sign will do there.
            const Image<std::int8_t> signs = pattern.masks.mask(pattern.mask);
            const auto is_minus = [first = signs.data(), last = pattern.masks.pixel_count() - 1](
                                      int cell) { return first[std::min(cell, last)] < 0; };
            pick_by_cells(is_minus, plus, minus, *frame);
        } else {
            const std::vector<std::uint64_t> words = random_words(pattern);
            const auto is_minus = [first = words.data()](unsigned cell) {
                return (first[cell / 64] >> (cell % 64)) & 1U;
            };
            pick_by_cells(is_minus, plus, minus, *frame);
        }
        return frame;
    }

    Frame paint_window(const PixelRect& window) const {
        Frame frame = pool_.blank();
        fill_area(modulator_, window.overlap(profile_.usable_area()), encoder_.encode(1), frame);
        return frame;
    }

private:
    /// The list is in order of last use.
    const Frame& layer(const std::shared_ptr<const ComplexImage>& base, Complex level) {
        auto found = std::ranges::find_if(
            layers_, [&](const Layer& kept) { return kept.base == base && kept.level == level; });
        if (found == layers_.end()) {
            if (layers_.size() < kept_layers) {
                const PixelRect& bounds = layout_->bounds();
                layers_.push_back(
                    {.pixels = Frame({bounds.width, bounds.height}, profile_.format)});
            }
            found = std::prev(layers_.end());
            found->base = base;
            found->level = level;
            encode(*found);
        }
        layers_.splice(layers_.begin(), layers_, found);
        return found->pixels;
    }

    /// One for each cell, and a last one for the corners around a rotated field.
    std::vector<CellWave> cell_waves(const Layer& layer) const {
        const int cell_count = layout_->size() * layout_->size();
        std::vector<CellWave> cells(cell_count + 1, encoder_.encode(layer.level));
        cells.back() = {};
        for (int cell = 0; layer.base && cell < cell_count; ++cell) {
            cells[cell] = encoder_.encode((*layer.base)[cell] * layer.level);
        }
        return cells;
    }

    void encode(Layer& layer) const {
        const std::vector<CellWave> cells = cell_waves(layer);
        const PixelRect& bounds = layout_->bounds();
        std::vector<CellWave> waves(bounds.width);
        std::vector<Turns> phases(bounds.width);
        for (const CellLayout::Band& band : layout_->bands()) {
            auto next = waves.begin();
            for (const CellLayout::Run& run : band.runs) {
                next = std::fill_n(next, run.length_px, cells[run.cell]);
            }
            for (int row = band.first_row; row < band.end_row; ++row) {
                const PixelPoint start{bounds.left, bounds.top + row};
                if (row == band.first_row || modulator_.varies_by_row()) {
                    modulator_.phases(start, waves, phases);
                } else if (!modulator_.has_correction()) {
                    std::copy_n(layer.pixels.bytes_at(row - 1, 0),
                                bounds.width * layer.pixels.bytes_per_pixel(),
                                layer.pixels.bytes_at(row, 0));
                    continue;
                }
                modulator_.write_levels(start, phases, layer.pixels, {0, row});
            }
        }
    }

    /// Each row of a Hadamard mask is its first row, or the opposite of that.
    void pick_by_stripes(int index, const Frame& plus, const Frame& minus, Frame& frame) {
        const CellLayout::Band& first = layout_->bands().front();
        const auto selector = expand(first, frame.bytes_per_pixel(), selector_,
                                     [index](int cell) { return is_negative(index, cell); });
        for (const CellLayout::Band& band : layout_->bands()) {
            const bool is_opposite = is_negative(index, band.runs[0].cell ^ first.runs[0].cell);
            pick(band, selector, is_opposite ? minus : plus, is_opposite ? plus : minus, frame);
        }
    }

    template <typename Predicate>
    void pick_by_cells(Predicate is_minus, const Frame& plus, const Frame& minus, Frame& frame) {
        for (const CellLayout::Band& band : layout_->bands()) {
            pick(band, expand(band, frame.bytes_per_pixel(), selector_, is_minus), plus, minus,
                 frame);
        }
    }

    void pick(const CellLayout::Band& band, std::span<const std::uint8_t> selector,
              const Frame& where_clear, const Frame& where_set, Frame& frame) const {
        const PixelRect& bounds = layout_->bounds();
        for (int row = band.first_row; row < band.end_row; ++row) {
            select_bytes(selector, where_clear.bytes_at(row, 0), where_set.bytes_at(row, 0),
                         frame.bytes_at(bounds.top + row, bounds.left));
        }
    }

    const SlmProfile& profile_;
    CellEncoder encoder_;
    Modulator modulator_;
    FramePool pool_;  ///< its frames differ from the blank only within the field's bounds
    std::vector<std::uint8_t> selector_;
    std::optional<CellLayout> layout_;
    std::list<Layer> layers_;
};

HologramRenderer::HologramRenderer(SlmProfile profile) : profile_(std::move(profile)) {
    check_profile(profile_);
}

HologramRenderer::~HologramRenderer() = default;

std::shared_ptr<const Frame> HologramRenderer::render(const Pattern& pattern) {
    check_cells(profile_, pattern.size(), pattern.region);
    const std::scoped_lock lock(mutex_);
    return painter().paint(pattern);
}

std::shared_ptr<const Frame> HologramRenderer::render_window(const PixelRect& window) {
    const std::scoped_lock lock(mutex_);
    return std::make_shared<const Frame>(painter().paint_window(window));
}

HologramRenderer::Painter& HologramRenderer::painter() {
    if (!painter_) {
        painter_ = std::make_unique<Painter>(profile_);
    }
    return *painter_;
}

}  // namespace ghostphase
