using Logherd.Formats.Json;
using Logherd.Formats.Tests.Input;

namespace Logherd.Formats.Tests.Json;

public class JsonStringsTests
{
    [Theory]
    [InlineData("""a\ud800b""", "a\uFFFDb")]
    [InlineData("""\udc00\ud800\u0041""", "\uFFFD\uFFFDA")]
    [InlineData("""\ud83d\uDE00 \u00e9é""", "😀 éé")]
    [InlineData("""\"\\u0041\/\b\f\n\r\t""", "\"\\u0041/\b\f\n\r\t")]
    public void AJsonStringIsDecodedWhateverItsEscapes(string escaped, string expected) =>
        Assert.Equal(expected, JsonStrings.Decode(SampleFiles.Utf8(escaped), null));
}
