#include "core/scene/expand/expander.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/file_names.hpp"
#include "core/base/folders.hpp"
#include "core/base/limits.hpp"
#include "core/base/numbers.hpp"
#include "core/base/placeholders.hpp"
#include "core/base/suggest.hpp"
#include "core/base/system/path_text.hpp"
#include "core/base/text.hpp"
#include "core/json/parser.hpp"
#include "core/json/writer.hpp"
#include "core/scene/expand/key_tables.hpp"
#include "core/scene/options/options.hpp"

namespace tessera {
namespace {

bool is_parent(const JsonValue& value) {
  return value.kind == JsonKind::kList || value.kind == JsonKind::kObject;
}

bool is_same_value(const JsonValue& a, const JsonValue& b) {
  return a.kind == b.kind && a.offset == b.offset && a.text().data() == b.text().data() &&
         a.items().data() == b.items().data();
}

std::vector<JsonValue> children_without(const JsonValue& object, std::string_view key) {
  std::vector<JsonValue> kept;
  for (std::size_t i = 0; i < object.size; i += 2) {
    if (object.children[i].text() != key)
      kept.insert(kept.end(), {object.children[i], object.children[i + 1]});
  }
  return kept;
}

/// An object's value by its key, or a list's item by its index or its name.
const JsonValue* child_at(const JsonValue& parent, const std::string& step) {
  if (parent.kind != JsonKind::kList) return parent.find(step);
  if (const auto index = parse_number<std::size_t>(step))
    return *index < parent.size ? &parent.children[*index] : nullptr;
  for (const JsonValue& item : parent.items()) {
    if (item.find("name") != nullptr && item.find("name")->text() == step) return &item;
  }
  return nullptr;
}

}  // namespace

void Expander::fail(const JsonValue& where, const std::string& cause) const {
  throw Error(document_.sources().place(where.offset).text(),
              cause + document_.sources().excerpt(where.offset, ""));
}

void Expander::spend(std::size_t work, const JsonValue& where) {
  allowance_ -= static_cast<std::int64_t>(work);
  if (allowance_ < 0)
    fail(where, "references and variables multiply the scene beyond its limit of 4,000,000 further values");
}

void Expander::expand_file(const LoadOptions& options) {
  for (const std::string& setting : options.set) {
    if (!setting.starts_with("/vars/") || setting.find('=') == std::string::npos) continue;
    document_.set(as_typed("--set", setting), setting.substr(0, setting.find('=')),
                  setting.substr(setting.find('=') + 1));
  }
  JsonValue root = document_.root();
  const File& own = files_[real_path(scene_file_)] = {scene_file_, root};
  allowance_ += document_.next_offset();
  // A scene that refers to another as a whole takes on its variables too.
  std::optional<JsonValue> declared;
  if (root.find("$ref") != nullptr) {
    if (const JsonValue whole = expand(root, {&own}); whole.find("vars") != nullptr)
      declared = *whole.find("vars");
  } else if (const JsonValue* vars = root.find("vars")) {
    declared = expand(*vars, {&own});
  }
  if (variables_.emplace(document_, declared ? &*declared : nullptr, options).empty()) variables_.reset();
  root = expand(root, {&own});
  if (declared) root = document_.make_parent(JsonKind::kObject, root.offset, children_without(root, "vars"));
  document_.replace_root(root);
  variables_.reset();
  first_new_ = document_.next_offset();
}

void Expander::expand_flags() {
  const File& own = files_[real_path(scene_file_)] = {scene_file_, document_.root()};
  document_.replace_root(expand(own.root, {&own}));
}

JsonValue Expander::expand(const JsonValue& value, Site site) {
  if (value.kind == JsonKind::kString) return expand_text(value, site);
  if (!is_parent(value)) return value;
  if (++site.depth > 8 * limits::kNesting) fail(value, "references are nested too deeply");
  if (const JsonValue* reference = value.find("$ref");
      reference != nullptr && reference->offset >= first_new_)
    return expand_reference(value, site);
  const JsonValue expanded = expand_children(value, site);
  const JsonValue* keys = value.find("keys");
  const bool has_table =
      keys != nullptr && keys->offset >= first_new_ && expanded.find("keys")->kind == JsonKind::kString;
  // Before the variables are known, its name may not be.
  return has_table && site.key != "vars" && site.key != "parts" && site.key != "materials" &&
                 site.key != "textures" &&
                 (variables_ || expanded.find("keys")->text().find('{') == std::string_view::npos)
             ? expand_table(expanded, site)
             : expanded;
}

JsonValue Expander::expand_children(const JsonValue& value, Site site) {
  const std::span<const JsonValue> items = value.items();
  std::vector<JsonValue> changed;
  if (site.is_shared) {
    spend(items.size() + 4, value);
    changed.assign(items.begin(), items.end());
  }
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i].kind != JsonKind::kString && !is_parent(items[i])) continue;
    Site inner = site;
    if (value.kind == JsonKind::kObject)
      inner.key = i % 2 == 0 ? "$name" : items[i - 1].text() == "choice" ? site.key : items[i - 1].text();
    const JsonValue item = expand(items[i], inner);
    if (is_same_value(item, items[i])) continue;
    if (changed.empty()) changed.assign(items.begin(), items.end());
    changed[i] = item;
  }
  return changed.empty() ? value : document_.make_parent(value.kind, value.offset, changed);
}

JsonValue Expander::copy_of(const JsonValue& value) {
  if (!is_parent(value)) return value;
  spend(value.size + 4, value);
  std::vector<JsonValue> items;
  for (const JsonValue& item : value.items()) items.push_back(copy_of(item));
  return document_.make_parent(value.kind, value.offset, items);
}

void Expander::warn_if_mistyped(const JsonValue& text, std::string_view name) {
  // Only hints are lost in a scene that has very many names and braces.
  constexpr std::size_t kMostComparisons = 100'000;
  if (name.empty() || name == "index" || comparisons_ > kMostComparisons) return;
  const std::vector<std::string_view> names = variables_->names();
  comparisons_ += names.size() + 1;
  if (const std::string_view nearest = nearest_word(name, names); !nearest.empty()) {
    assets_.warnings().add(document_.sources().place(text.offset).text(),
                           fmt::format("{} is no variable, so it stays as it is; did you mean {}?",
                                       in_quotes(name), in_quotes(nearest)));
  }
}

JsonValue Expander::expand_text(const JsonValue& value, Site site) {
  JsonValue result = value;
  const std::string_view text = value.text();
  if (variables_ && text.find('{') != std::string_view::npos) {
    const bool is_whole =
        text.starts_with('{') && text.find_first_of("{}", 1) == text.size() - 1 && text.ends_with('}');
    // Where only text can stand, a number is written out.
    const bool needs_text =
        site.key == "$name" || site.key == "text" || site.key == "name" || site.key == "title";
    const std::string_view inner = text.substr(1, text.size() - 2);
    const std::optional<JsonValue> whole = !is_whole    ? std::nullopt
                                           : needs_text ? variables_->value_of(inner)
                                                        : variables_->value_or_default(inner);
    if (whole && (!needs_text || is_parent(*whole))) {
      // A path in it is relative to the scene, which holds the variable.
      return copy_of(*whole);
    } else {
      const std::string filled =
          fill_placeholders(text, [&](std::string_view name) -> std::optional<std::string> {
            const std::optional<JsonValue> found = variables_->value_of(name);
            if (const std::string_view bare = name.substr(0, name.find(':'));
                !found && bare != name && variables_->value_of(bare)) {
              fail(value,
                   fmt::format(
                       R"(a variable takes no format; in a text, write {{{}}} and add "values": ["{{{}}}"])",
                       printable_text(name.substr(bare.size())), printable_text(bare)));
            }
            if (!found) {
              warn_if_mistyped(value,
                               name.starts_with("var:") ? name.substr(4) : name.substr(0, name.find(':')));
              return {};
            }
            // A fault then points to the value, which is what differs from run to run.
            result.offset = found->offset;
            std::string spliced =
                found->kind == JsonKind::kString ? std::string(found->text()) : write_json_line(*found);
            spend(1 + spliced.size() / 16, value);
            return spliced;
          });
      result = document_.make_text(result, filled);
    }
  }
  const bool is_path = site.key == "file" || site.key == "font" || site.key == "audio";
  if (!is_path || site.file->path == scene_file_ || result.text().empty() ||
      result.text().find("://") != std::string_view::npos)
    return result;
  spend(16, value);
  const std::filesystem::path folder = std::filesystem::absolute(site.file->path).parent_path();
  return document_.make_text(result, path_text(folder / replace_all(std::string(result.text()), "\\", "/")));
}

std::filesystem::path Expander::find(const JsonValue& name, const File& from, std::string_view written) {
  const std::optional<std::filesystem::path> path = assets_.find(from.path, written);
  if (!path)
    fail(name, fmt::format("cannot find the file {}; there is no {}", in_quotes(written),
                           in_quotes(path_text(from.path.parent_path() / written))));
  return *path;
}

JsonValue Expander::target_of(const JsonValue& reference, Site site) {
  const std::string_view text = reference.text();
  const std::size_t split = std::min(text.ends_with('#') ? text.size() - 1 : text.find("#/"), text.size());
  if (split > 0) {
    const File*& known = named_[{site.file, std::string(text.substr(0, split))}];
    if (known == nullptr) {
      const std::filesystem::path path = find(reference, *site.file, text.substr(0, split));
      const auto [entry, fresh] = files_.try_emplace(real_path(path), File{path});
      try {
        if (fresh) {
          const Bytes bytes = assets_.read(path);
          allowance_ += std::ssize(bytes.view);
          entry->second.root = document_.parse_beside(path_text(path), bytes.view);
        }
      } catch (const JsonSyntaxError& error) {
        fail(json_scalar(JsonKind::kNull, error.offset), error.what());
      }
      known = &entry->second;
    }
    site.file = known;
  }

  site.is_shared = true;
  JsonValue here = site.file->root;
  bool is_expanded = false;
  for (std::string_view rest = text.substr(std::min(split + 1, text.size())); !rest.empty();) {
    const std::size_t end = std::min(rest.find('/', 1), rest.size());
    const std::string step =
        replace_all(replace_all(percent_decoded(rest.substr(1, end - 1)), "~1", "/"), "~0", "~");
    rest.remove_prefix(end);
    spend(4 + here.items().size() / 8, reference);
    if (!is_expanded && child_at(here, step) == nullptr && here.find("$ref") != nullptr) {
      here = expand(here, site);
      is_expanded = true;
    }
    const JsonValue* child = child_at(here, step);
    if (child == nullptr) {
      std::vector<std::string_view> keys;
      for (std::size_t i = 0; here.kind == JsonKind::kObject && i < here.size; i += 2)
        keys.push_back(here.children[i].text());
      fail(reference, fmt::format("{} leads nowhere, since there is no {}{}", in_quotes(text),
                                  in_quotes(step), keys.empty() ? "" : "; " + suggest(step, keys)));
    }
    const bool is_variable = variables_ && site.file->path == scene_file_ &&
                             site.file->root.find("vars") != nullptr &&
                             is_same_value(here, *site.file->root.find("vars"));
    is_expanded |= is_variable;
    here = is_variable ? copy_of(variables_->value_of("var:" + step).value_or(*child)) : *child;
  }
  return is_expanded ? here : expand(here, site);
}

JsonValue Expander::merged(const JsonValue& under, const JsonValue& over) {
  const auto is_plain_object = [](const JsonValue& value) {
    return value.kind == JsonKind::kObject && value.find("random") == nullptr &&
           value.find("choice") == nullptr;
  };
  if (!is_plain_object(under) || !is_plain_object(over)) return over;
  spend((under.size + over.size) * (1 + over.size / 16), over);
  std::vector<JsonValue> items(under.items().begin(), under.items().end());
  for (std::size_t i = 0; i < over.size; i += 2) {
    const JsonValue* old = under.find(over.children[i].text());
    if (old != nullptr) items[old - under.children] = merged(*old, over.children[i + 1]);
    if (old == nullptr) items.insert(items.end(), {over.children[i], over.children[i + 1]});
  }
  return document_.make_parent(JsonKind::kObject, under.offset, items);
}

JsonValue Expander::expand_reference(const JsonValue& value, Site site) {
  const JsonValue& written = *value.find("$ref");
  const JsonValue reference = expand(written, {site.file, "$name"});
  if (reference.text().empty())
    fail(written, R"("$ref" names a file and a place in it, such as "kit.json#/materials/brass")");
  if (std::ranges::count(following_, written.offset) > 0) fail(written, "the references form a cycle");
  spend(16 + following_.size() / 8, written);
  following_.push_back(written.offset);
  const JsonValue target = target_of(reference, site);
  following_.pop_back();
  if (value.size == 2) return target;
  if (target.kind != JsonKind::kObject)
    fail(written, "keys stand beside a reference to a value that has none");
  const JsonValue beside = expand_children(
      document_.make_parent(JsonKind::kObject, value.offset, children_without(value, "$ref")), site);
  return merged(target, beside);
}

JsonValue Expander::expand_table(const JsonValue& track, Site site) {
  const JsonValue& name = *track.find("keys");
  const std::filesystem::path path = find(name, *site.file, name.text());
  auto known = tables_.find(path);
  if (known == tables_.end()) {
    known = tables_.emplace(path, read_table(path, assets_)).first;
    allowance_ += 8 * std::ssize(known->second.content);
  }
  spend(known->second.content.size() / 8, name);
  std::vector<JsonValue> items = children_without(track, "columns");
  for (std::size_t i = 0; i < items.size(); i += 2) {
    if (items[i].text() == "keys")
      items[i + 1] = keys_from(known->second, track.find("columns"), site.key, document_);
  }
  return document_.make_parent(JsonKind::kObject, track.offset, items);
}

}  // namespace tessera
