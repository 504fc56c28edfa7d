#include "formats/mod/names.h"

#include <algorithm>
#include <functional>

namespace infimum::formats::mod {
namespace {

constexpr std::size_t kFirstCapacity = 256;

bool is_short(std::string_view text) { return text.size() <= sizeof(std::uint64_t); }

std::uint64_t key_of(std::string_view text) {
  if (!is_short(text)) return std::hash<std::string_view>()(text);
  std::uint64_t key = 0;
  for (const char c : text) key = key << 8U | static_cast<std::uint8_t>(c);
  return key;
}

}  // namespace

std::size_t Names::home_of(std::uint64_t key) const { return scramble(key) & (slots_.size() - 1); }

void Names::grow() {
  const std::vector<Slot> old = std::move(slots_);
  slots_.assign(std::max(2 * old.size(), kFirstCapacity), {});
  for (const Slot& slot : old) {
    if (slot.id == kNoName) continue;
    std::size_t at = home_of(slot.key);
    while (slots_[at].id != kNoName) at = (at + 1) & (slots_.size() - 1);
    slots_[at] = slot;
  }
}

NameId Names::intern(std::string_view text) {
  if (2 * texts_.size() >= slots_.size()) grow();
  const std::uint64_t key = key_of(text);
  std::size_t at = home_of(key);
  for (; slots_[at].id != kNoName; at = (at + 1) & (slots_.size() - 1)) {
    const Slot& slot = slots_[at];
    if (slot.key == key && slot.length == text.size() && (is_short(text) || texts_[slot.id] == text))
      return slot.id;
  }
  slots_[at] = {key, static_cast<std::uint32_t>(text.size()), static_cast<NameId>(texts_.size())};
  texts_.push_back(text);
  return slots_[at].id;
}

NameId Names::intern_copy(std::string text) {
  const std::size_t known = size();
  const NameId id = intern(copies_.emplace_back(std::move(text)));
  if (size() == known) copies_.pop_back();
  return id;
}

}  // namespace infimum::formats::mod
