// Values as text. An unknown value is a dash.

const orDash = (format) => (value) => (value === null || value === undefined ? "–" : format(value));

function numbers(options) {
  const format = new Intl.NumberFormat("en-US", { signDisplay: "negative", ...options });
  return orDash((value) => format.format(value).replace("-", "−"));
}

export const text = orDash(String);
export const whole = numbers({ maximumFractionDigits: 0 });
export const money = numbers({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
export const compact = numbers({ notation: "compact", maximumSignificantDigits: 3 });
export const percent = numbers({ style: "percent", maximumFractionDigits: 1 });
export const smallPercent = numbers({ style: "percent", maximumSignificantDigits: 2 });
export const wholePercent = numbers({ style: "percent", maximumFractionDigits: 0 });
export const decimals = (places) => numbers({ minimumFractionDigits: places, maximumFractionDigits: places });
export const signed = numbers({ signDisplay: "exceptZero", minimumFractionDigits: 2, maximumFractionDigits: 2 });
// Rounding must not turn a belief into a certainty.
export const probability = orDash((value) =>
  value < 0.01 ? "under 1%" : value > 0.99 ? "over 99%" : wholePercent(value),
);
export const yesNo = orDash((value) => (value ? "yes" : "no"));

export const counted = (count, noun, plural = `${noun}s`) => `${whole(count)} ${count === 1 ? noun : plural}`;
export const capitalised = (words) => words.charAt(0).toUpperCase() + words.slice(1);

/** One of the package's own names, such as hard_fraud, as words. Never for a name that the user chose. */
export const words = orDash((name) => name.replaceAll("_", " "));

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

// Read from the text itself, so that the reader's time zone cannot move a day.
export const month = (iso) => `${MONTHS[iso.slice(5, 7) - 1]}\u00a0${iso.slice(0, 4)}`;
export const day = orDash((iso) => `${Number(iso.slice(8, 10))}\u00a0${month(iso)}`);
export const time = orDash((iso) => (iso.endsWith("00:00:00") ? day(iso) : `${day(iso)},\u00a0${iso.slice(11, 16)}`));
export const span = (first, last) => `${day(first)} to ${day(last)}`;

export const dayNumber = (iso) => Date.parse(iso.slice(0, 10)) / 864e5;
export const isoDay = (number) => new Date(number * 864e5).toISOString().slice(0, 10);

export const SAMPLES = { train: "Training", test: "Test", live: "Live" };
export const TARGETS = {
  potential_loss: { name: "average loss", format: whole, short: compact },
  default_rate: { name: "default rate", format: percent, short: wholePercent },
  blocked_share: { name: "share blocked", format: percent, short: wholePercent },
};
