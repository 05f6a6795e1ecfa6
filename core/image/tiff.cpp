#include "core/image/tiff.hpp"

#include <tiffio.h>

#include <algorithm>
#include <cstdio>
#include <cstring>

#include "core/base/text.hpp"
#include "core/image/pixels.hpp"
#include "tessera/error.hpp"

namespace tessera {
namespace {

/// libtiff, reading from memory and printing nothing.
class TiffFile {
 public:
  TiffFile(std::string_view bytes, const std::string& name) : bytes_(bytes), name_(name) {
    constexpr tmsize_t kMostBytesAtOnce = tmsize_t{1} << 30;
    const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(TIFFOpenOptionsAlloc(),
                                                                                   TIFFOpenOptionsFree);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), kMostBytesAtOnce);
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), note_error, this);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), note_error, nullptr);
    tiff_.reset(TIFFClientOpenExt(
        "TIFF", "rm", this, read, [](thandle_t, void*, tmsize_t) { return tmsize_t{0}; }, seek,
        [](thandle_t) { return 0; },
        [](thandle_t self) { return toff_t{static_cast<TiffFile*>(self)->bytes_.size()}; }, nullptr, nullptr,
        options.get()));
    if (!tiff_) fail();
  }
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;

  TIFF* get() const { return tiff_.get(); }

  template <class Number = std::uint16_t>
  Number field(std::uint32_t tag, Number absent = 0) const {
    TIFFGetField(get(), tag, &absent);
    return absent;
  }

  ClaimedSize size() const {
    return {field<std::uint32_t>(TIFFTAG_IMAGEWIDTH), field<std::uint32_t>(TIFFTAG_IMAGELENGTH)};
  }

  [[noreturn]] void fail() const {
    throw Error(name_, "the TIFF file is damaged, cut short, or of a kind that is not read" +
                           (error_.empty() ? "" : ": " + printable_text(error_)));
  }

 private:
  static int note_error(TIFF* /*tiff*/, void* self, const char* /*module*/, const char* format,
                        va_list values) {
    if (self == nullptr) return 1;
    std::array<char, 200> text{};
    std::vsnprintf(text.data(), text.size(), format, values);
    static_cast<TiffFile*>(self)->error_ = text.data();
    return 1;
  }

  static tmsize_t read(thandle_t handle, void* out, tmsize_t wanted) {
    auto& self = *static_cast<TiffFile*>(handle);
    const std::size_t given = self.bytes_.copy(static_cast<char*>(out), wanted,
                                               std::min<std::size_t>(self.at_, self.bytes_.size()));
    self.at_ += given;
    return static_cast<tmsize_t>(given);
  }

  static toff_t seek(thandle_t handle, toff_t offset, int from) {
    auto& self = *static_cast<TiffFile*>(handle);
    return self.at_ = offset + (from == SEEK_CUR ? self.at_ : from == SEEK_END ? self.bytes_.size() : 0);
  }

  std::string_view bytes_;
  std::string name_;
  toff_t at_ = 0;
  std::string error_;
  std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_{nullptr, TIFFClose};
};

/// Grey or RGB samples of 8 or 16 bits, which libtiff's general reader would premultiply and cut to 8.
class PlainTiffReader {
 public:
  PlainTiffReader(const TiffFile& file, Image& image)
      : file_(file),
        image_(image),
        colors_(file.field(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_RGB ? 3 : 1),
        samples_(file.field(TIFFTAG_SAMPLESPERPIXEL, std::uint16_t{1})),
        is_deep_(file.field(TIFFTAG_BITSPERSAMPLE) == 16),
        has_planes_(file.field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE) {
    std::uint16_t count = 0;
    const std::uint16_t* kinds = nullptr;
    if (TIFFGetField(file.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds) != 0 && count > 0) alpha_ = kinds[0];
    if (samples_ <= colors_) alpha_ = EXTRASAMPLE_UNSPECIFIED;
    if (samples_ < colors_) file.fail();
  }

  void read() {
    image_.rgba.assign(image_.rgba.size(), 255);
    if (is_deep_) image_.low_bytes = image_.rgba;
    TIFF* tiff = file_.get();
    const bool is_tiled = TIFFIsTiled(tiff) != 0;
    const std::uint32_t width = is_tiled ? file_.field<std::uint32_t>(TIFFTAG_TILEWIDTH) : image_.width;
    const std::uint32_t height = std::min<std::uint32_t>(
        file_.field(is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, UINT32_MAX), image_.height);
    const std::uint64_t bytes = std::uint64_t{width} * height * step() * (is_deep_ ? 2 : 1);
    if (bytes == 0 || width > 1U << 20 || bytes > 4 * image_.rgba.size() + (16 << 20)) file_.fail();
    std::vector<std::uint8_t> block(bytes);
    for (int plane = 0; plane < (has_planes_ ? channels() : 1); ++plane) {
      for (std::uint32_t top = 0; top < static_cast<std::uint32_t>(image_.height); top += height) {
        for (std::uint32_t left = 0; left < static_cast<std::uint32_t>(image_.width); left += width) {
          const std::uint32_t rows = std::min(height, image_.height - top);
          const auto wanted = static_cast<tmsize_t>(bytes / height * rows);
          const tmsize_t got =
              is_tiled ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane), block.data(),
                                             wanted)
                       : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), block.data(), wanted);
          if (got != wanted) file_.fail();
          for (std::size_t y = 0; y < rows; ++y)
            take_row(block, y * width, (top + y) * image_.width + left, std::min(width, image_.width - left),
                     plane);
        }
      }
    }
    if (alpha_ == EXTRASAMPLE_ASSOCALPHA) unpremultiply();
  }

  int channels() const { return colors_ + (alpha_ == EXTRASAMPLE_UNSPECIFIED ? 0 : 1); }

 private:
  int step() const { return has_planes_ ? 1 : samples_; }

  std::uint32_t value(std::size_t at) const {
    return image_.rgba[at] << 8 | (is_deep_ ? image_.low_bytes[at] : image_.rgba[at]);
  }

  void put(std::size_t at, std::uint32_t value) {
    image_.rgba[at] = is_deep_ ? value >> 8 : (value + 128) / 257;
    if (is_deep_) image_.low_bytes[at] = value & 0xff;
  }

  void take_row(const std::vector<std::uint8_t>& block, std::size_t from, std::size_t to, std::size_t count,
                int plane) {
    for (int c = 0; c < 4; ++c) {
      const int sample = c == 3 ? colors_ : c % colors_;
      if (sample >= channels() || (has_planes_ && sample != plane)) continue;
      for (std::size_t x = 0; x < count; ++x) {
        const std::size_t at = (from + x) * step() + sample - plane;
        std::uint16_t level = block[at] * 257;
        if (is_deep_) std::memcpy(&level, &block[2 * at], 2);
        put(4 * (to + x) + c, level);
      }
    }
  }

  void unpremultiply() {
    for (std::size_t at = 0; at < image_.rgba.size(); at += 4) {
      const std::uint32_t alpha = value(at + 3);
      for (std::size_t c = at; c < at + 3 && alpha > 0; ++c)
        put(c, std::min((value(c) * 65535 + alpha / 2) / alpha, 65535U));
    }
  }

  const TiffFile& file_;
  Image& image_;
  int colors_;
  int samples_;
  bool is_deep_;
  bool has_planes_;
  int alpha_ = EXTRASAMPLE_UNSPECIFIED;
};

/// Palettes, fewer bits, YCbCr and CMYK.
void read_other_tiff(const TiffFile& file, int orientation, Image& image) {
  std::vector<std::uint32_t> pixels(pixel_count(image));
  // Asking for the file's own orientation leaves the rows as they are stored.
  if (TIFFReadRGBAImageOriented(file.get(), image.width, image.height, pixels.data(), orientation, 1) == 0)
    file.fail();
  for (std::size_t i = 0; i < image.rgba.size(); ++i) image.rgba[i] = pixels[i / 4] >> (8 * (i % 4));
}

}  // namespace

bool is_tiff(std::string_view bytes) {
  using namespace std::string_view_literals;
  return std::ranges::count(std::array{"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}, bytes.substr(0, 4)) > 0;
}

ClaimedSize tiff_claimed_size(std::string_view bytes) { return TiffFile(bytes, "").size(); }

StoredPicture decode_tiff(std::string_view bytes, const std::string& name, int max_side) {
  const TiffFile file(bytes, name);
  const ClaimedSize size = file.size();
  check_picture_size(size, max_side, name);
  const int bits = file.field(TIFFTAG_BITSPERSAMPLE, std::uint16_t{1});
  if (bits > 16 || file.field(TIFFTAG_SAMPLEFORMAT, std::uint16_t{SAMPLEFORMAT_UINT}) != SAMPLEFORMAT_UINT)
    throw Error(name,
                "a TIFF of floats, signed or 32-bit numbers is not read; convert it to 16 bits, or to EXR "
                "for a panorama");
  // Even a blank fax spends a bit on each row.
  constexpr std::int64_t kMostPixelsPerByte = 1 << 16;
  if (size.width * size.height > kMostPixelsPerByte * std::ssize(bytes)) file.fail();

  StoredPicture picture{.image = blank_image(static_cast<int>(size.width), static_cast<int>(size.height)),
                        .orientation = std::clamp<int>(file.field(TIFFTAG_ORIENTATION), 1, 8),
                        .has_more = TIFFLastDirectory(file.get()) == 0};
  std::uint32_t length = 0;
  const char* icc = nullptr;
  if (TIFFGetField(file.get(), TIFFTAG_ICCPROFILE, &length, &icc) != 0 && length <= kMostProfileBytes)
    picture.tags.icc.assign(icc, length);
  const int model = file.field(TIFFTAG_PHOTOMETRIC);
  const int samples = file.field(TIFFTAG_SAMPLESPERPIXEL, std::uint16_t{1});
  if ((model == PHOTOMETRIC_RGB || model == PHOTOMETRIC_MINISBLACK) && (bits == 8 || bits == 16)) {
    PlainTiffReader reader(file, picture.image);
    reader.read();
    if (samples > reader.channels()) picture.dropped = "further channels";
  } else {
    const int colors = model == PHOTOMETRIC_RGB || model == PHOTOMETRIC_YCBCR ? 3 : 1;
    picture.dropped = model == PHOTOMETRIC_SEPARATED ? "CMYK inks"
                      : model > PHOTOMETRIC_YCBCR    ? "Lab or logarithmic colours"
                      : samples > colors             ? "further channels"
                      : bits > 8                     ? "16-bit values"
                                                     : "";
    read_other_tiff(file, picture.orientation, picture.image);
  }
  return picture;
}

}  // namespace tessera
