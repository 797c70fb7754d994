//! Words in hexadecimal, without a branch on a digit. Test vectors are nearly all such digits.

const DIGITS: &[u8; 16] = b"0123456789abcdef";
const NO_DIGIT: u8 = 16;
static VALUES: [u8; 256] = {
    let mut values = [NO_DIGIT; 256];
    let mut value = 0;
    while value < 16 {
        values[DIGITS[value] as usize] = value as u8;
        value += 1;
    }
    values
};

/// Reads a word from at most sixteen hexadecimal digits in lower case.
pub fn read_word(digits: &[u8]) -> Option<u64> {
    let mut word = 0;
    let mut seen = 0;
    for &digit in digits {
        let value = VALUES[usize::from(digit)];
        word = word << 4 | u64::from(value);
        seen |= value;
    }
    (seen < NO_DIGIT).then_some(word)
}

/// Appends the last `count` hexadecimal digits of `word`.
pub fn write_word(word: u64, count: usize, text: &mut String) {
    // The mask tells the compiler that each character is one byte.
    text.extend((0..count).rev().map(|index| char::from(DIGITS[(word >> (4 * index)) as usize % 16] & 0x7f)));
}
