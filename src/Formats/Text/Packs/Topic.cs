namespace Logherd.Formats.Text;

/// <summary>What an error line is about. Its <see cref="Rank"/> says only how telling it is.</summary>
internal enum Topic
{
    /// <summary>Anything but the test runner's own account of its tests.</summary>
    General,

    /// <summary>Names a test that failed, as the runner's report would.</summary>
    FailedTest,

    /// <summary>What follows is a failed test's output, up to the runner's next line about its tests.</summary>
    TestOutput,

    /// <summary>Tells how or where a test failed, or names it in a way that its report may not.</summary>
    TestDetail,

    /// <summary>Counts the failed tests, or says only that there were some.</summary>
    TestCounts,

    /// <summary>The file of tests that was named just before could not be loaded.</summary>
    LoadFailure,

    /// <summary>A coverage threshold was missed. Runners say so in the midst of their failed tests.</summary>
    Coverage,

    /// <summary>The runner left tests unrun.</summary>
    Stop,
}
