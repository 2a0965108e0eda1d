using Logherd.Contracts;

namespace Logherd.Server.Tests;

public class StoredTimeTests
{
    [Theory]
    [InlineData("2026-01-02T03:04:05Z", "2026-01-02T03:04:05Z")]
    [InlineData("2026-01-02T04:04:05.123456789+01:00", "2026-01-02T03:04:05.123Z")]
    [InlineData("2026-01-02T04:04:05 01:00", "2026-01-02T03:04:05Z")]
    [InlineData("2026-01-02T03:04:05+0000", "2026-01-02T03:04:05Z")]
    [InlineData("2026-01-02 04:04:05 +0100", "2026-01-02T03:04:05Z")]
    [InlineData("2026-01-02 03:04:05", "2026-01-02T03:04:05Z")]
    [InlineData("2026-01-02", "2026-01-02T00:00:00Z")]
    [InlineData("1767323045.5", "2026-01-02T03:04:05.5Z")]
    [InlineData("01/02/2026", null)]
    [InlineData("1767323045123", "2026-01-02T03:04:05.123Z")]
    [InlineData("1767323045123000", null)]
    [InlineData("-1", null)]
    [InlineData("NaN", null)]
    public void TimesAreReadInTheirUsualSpellings(string text, string? expected) =>
        Assert.Equal(expected, StoredTime.Parse(text) is { } time ? StoredTime.Format(time) : null);
}
