using Logherd.Formats.Input;

namespace Logherd.Formats.Tests.Input;

public class KeptTextTests
{
    private readonly ParsedLog _log = new(LogFormats.Mozlog);

    [Fact]
    public void NulAndHalfAPairAreReplacedWhileAWholePairStays() =>
        Assert.Equal("a\uFFFDb\uFFFD😀\uFFFD\uFFFD", KeptText.Clean("a\0b\uD800😀\uDC00\uD83D"));

    [Fact]
    public void ShorteningNeverCutsAPair()
    {
        Assert.Equal("ab…", KeptText.Shorten("ab😀cd", 4));
        Assert.Equal("ab😀…", KeptText.Shorten("ab😀cd", 5));
        Assert.Equal("ab😀cd", KeptText.Shorten("ab😀cd", 6));
    }

    [Fact]
    public void LongNamesThatDifferOnlyAtTheEndStayDifferent()
    {
        var stem = new string('n', Limits.NameChars);

        var name = _log.KeepName(stem + "1");

        Assert.Equal(Limits.NameChars, name.Length);
        Assert.NotEqual(name, _log.KeepName(stem + "2"));
        Assert.Equal(name, _log.KeepName(stem + "1"));
        Assert.Equal(name, _log.KeepName(name));
        Assert.Contains("shortened", Assert.Single(_log.Warnings));
    }

    [Fact]
    public void FailuresPastTheCapAreCountedAndFlagged()
    {
        for (var count = 0; count < Limits.Failures + 7; count++)
        {
            _log.AddFailure(new Failure(FailureKinds.Result, "a"));
        }

        Assert.Equal((Limits.Failures, 7), (_log.Failures.Count, _log.FailuresOmitted));
        Assert.StartsWith("Only the first 100,000 failures", Assert.Single(_log.Warnings));
    }

    [Fact]
    public void ManyLongStacksAreHeldToABudget()
    {
        var failure = new Failure(FailureKinds.Result, "a") { Stack = new string('s', Limits.StackChars) };

        for (var count = 0; count < 300; count++)
        {
            _log.AddFailure(failure);
        }

        Assert.Equal(failure.Stack, _log.Failures[0].Stack);
        Assert.Equal(Limits.BriefTextChars, _log.Failures[^1].Stack!.Length);
        Assert.Single(_log.Warnings);
    }

    [Fact]
    public void WarningsAreCappedAndSaySo()
    {
        for (var line = 1; line <= Limits.Errors + 1; line++)
        {
            _log.Warn($"warning {line}");
        }

        Assert.Equal(Limits.Warnings + 1, _log.Warnings.Count);
        Assert.Equal("There were more warnings than are kept.", _log.Warnings[^1]);
    }

    [Fact]
    public void ErrorsAreCappedAndSaySo()
    {
        for (var line = 1; line <= Limits.Errors + 1; line++)
        {
            _log.AddError(new ErrorLine(line, "error"));
        }

        Assert.Equal((Limits.Errors, true), (_log.Errors.Count, _log.ErrorsTruncated));
    }
}
