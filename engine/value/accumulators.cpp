#include "engine/value/accumulators.hpp"

#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "engine/value/conversions.hpp"
#include "engine/value/decimal_sum.hpp"
#include "engine/value/order.hpp"

namespace barq::engine {
namespace {

class Count final : public Accumulator {
 public:
  bool add(const Value& /*value*/) override {
    ++count_;
    return true;
  }
  void move_to(std::string& out) override { put_number(out, std::exchange(count_, 0)); }
  void merge(ByteReader& in) override { count_ += in.number(); }
  Value result(Unpacker& /*unpacker*/) const override { return Value(static_cast<double>(count_)); }

 private:
  std::uint64_t count_ = 0;
};

class Sum final : public Accumulator {
 public:
  explicit Sum(bool gives_mean) : gives_mean_(gives_mean) {}

  bool add(const Value& value) override {
    const Value number = number_of(value);
    std::string room;
    const std::string_view spelling = number.text(room);
    if (!text::is_decimal(spelling)) return false;
    if (!sum_.add(spelling))
      throw ValueError{"an exact sum has room for 1000 digits on each side of the point, and so not for " +
                       text::quoted_text(spelling)};
    ++count_;
    return true;
  }

  void move_to(std::string& out) override {
    put_number(out, std::exchange(count_, 0));
    put_text(out, std::exchange(sum_, {}).text());
  }

  void merge(ByteReader& in) override {
    count_ += in.number();
    sum_.add_sum(in.text());
  }

  Value result(Unpacker& /*unpacker*/) const override {
    if (!gives_mean_) return Value::owned(Kind::number, sum_.text());
    return count_ == 0 ? Value::null() : Value::owned(Kind::number, sum_.quotient(count_));
  }

 private:
  bool gives_mean_;
  std::uint64_t count_ = 0;
  DecimalSum sum_;
};

class Extreme final : public Accumulator {
 public:
  explicit Extreme(bool is_max) : is_max_(is_max) {}

  // As everywhere, a string that reads as a number is that number only in XML.
  bool add(const Value& value) override {
    const Value number = value.is_untyped() ? number_of(value) : Value();
    offer(!number.is_absent() ? number : value.kind() == Kind::element ? text_of(value) : value);
    return true;
  }

  void move_to(std::string& out) override {
    put_number(out, static_cast<std::uint64_t>(std::exchange(kind_, Kind::null)));
    put_text(out, text_);
  }

  void merge(ByteReader& in) override {
    const auto kind = static_cast<Kind>(in.number());
    offer(Value::borrowed(kind, in.text()));
  }

  Value result(Unpacker& /*unpacker*/) const override {
    return kind_ == Kind::null ? Value::null() : Value::borrowed(kind_, text_);
  }

 private:
  void offer(const Value& value) {
    const bool competes =
        value.kind() == Kind::number ? !is_nan(value) : value.kind() == Kind::string && kind_ != Kind::number;
    if (!competes) return;
    if (value.kind() == kind_) {
      const std::weak_ordering order = compare(value, Value::borrowed(kind_, text_));
      if (is_max_ ? std::is_lteq(order) : std::is_gteq(order)) return;
    }
    std::string room;
    kind_ = value.kind();
    text_ = value.text(room);
  }

  bool is_max_;
  Kind kind_ = Kind::null;  // The kind and the text are those of the best value so far.
  std::string text_;
};

class List final : public Accumulator {
 public:
  bool add(const Value& value) override {
    pack(items_, value);
    return true;
  }
  void move_to(std::string& out) override { put_text(out, std::exchange(items_, {})); }
  void merge(ByteReader& in) override { items_ += in.text(); }

  Value result(Unpacker& unpacker) const override {
    Value list = Value::container(Kind::array);
    for (ByteReader in(items_); !in.rest().empty();) list.add_item(unpacker.unpack(in));
    return list;
  }

 private:
  std::string items_;
};

}  // namespace

std::unique_ptr<Accumulator> make_count() { return std::make_unique<Count>(); }
std::unique_ptr<Accumulator> make_sum() { return std::make_unique<Sum>(false); }
std::unique_ptr<Accumulator> make_mean() { return std::make_unique<Sum>(true); }
std::unique_ptr<Accumulator> make_min() { return std::make_unique<Extreme>(false); }
std::unique_ptr<Accumulator> make_max() { return std::make_unique<Extreme>(true); }
std::unique_ptr<Accumulator> make_list() { return std::make_unique<List>(); }

}  // namespace barq::engine
