#include "core/batch/frame_stream.hpp"

#include "core/base/system/path_text.hpp"
#include "core/image/webp.hpp"
#include "tessera/error.hpp"

namespace tessera {

FrameStream::FrameStream(const Output& output, const Footage& footage, std::optional<int> lossy)
    : format_(*output.stream),
      pixel_aspect_(footage.image.pixel_aspect),
      fps_(footage.fps),
      place_(output.text()),
      audio_(footage.audio),
      lossy_(lossy) {
  if (output.files) file_.emplace(output.files->at(0));
  if (format_ == StreamFormat::kY4m) header_ = y4m_header(footage);
  if (format_ == StreamFormat::kRaw || format_ == StreamFormat::kPng || format_ == StreamFormat::kY4m) {
    widen_pipe(file_ ? file_->descriptor() : kStdout);
  } else if (format_ != StreamFormat::kWebp) {
    ffmpeg_.emplace(ffmpeg_words(format_, footage, Child::kSharedFile),
                    "video needs the ffmpeg program, so install it or write PNG files", file_->descriptor());
  }
}

std::string_view FrameStream::encode(Image& image, std::string& buffer) const {
  if (!image.opaque && (format_ == StreamFormat::kY4m || format_ == StreamFormat::kMp4)) {
    image = over_black(std::move(image));
  }
  if (format_ == StreamFormat::kPng) {
    encode_image(image, ImageFormat::kPng, buffer, pixel_aspect_);
  } else if (format_ == StreamFormat::kWebp) {
    encode_image(image, ImageFormat::kWebp, buffer, 1, lossy_);
  } else if (format_ == StreamFormat::kY4m) {
    encode_y4m_frame(image, buffer);
  } else {
    return {reinterpret_cast<const char*>(image.rgba.data()), image.rgba.size()};
  }
  return buffer;
}

bool FrameStream::write(std::string_view bytes) {
  if (format_ == StreamFormat::kWebp) {
    webp_frames_.emplace_back(bytes);
    return true;
  }
  if (ffmpeg_) {
    if (!ffmpeg_->write(bytes)) fail_by_ffmpeg();
    return true;
  }
  const int descriptor = file_ ? file_->descriptor() : kStdout;
  if (write_all(descriptor, std::exchange(header_, {})) && write_all(descriptor, bytes)) return true;
  if (errno != EPIPE) throw Error(place_, "cannot write: " + system_message());
  return false;
}

void FrameStream::finish() {
  if (ffmpeg_) {
    // ffmpeg does not always fail when it has written nothing.
    if (!ffmpeg_->wait() || is_empty_file(file_->descriptor())) fail_by_ffmpeg();
  }
  if (!webp_frames_.empty()) file_->write(webp_animation(webp_frames_, fps_));
  if (file_) file_->commit();
}

void FrameStream::fail_by_ffmpeg() {
  ffmpeg_->wait();
  const std::string complaint = ffmpeg_->complaint();
  if (audio_ && complaint.find("1:a:0") != std::string::npos)
    throw Error(path_text(*audio_), "the file holds no sound");
  throw Error(place_, "cannot make the video: " + complaint);
}

}  // namespace tessera
