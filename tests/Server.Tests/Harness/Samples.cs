using System.IO.Compression;
using System.Net.Http.Headers;
using System.Security.Cryptography;

namespace Logherd.Server.Tests;

/// <summary>Small inputs of our own.</summary>
internal static class Samples
{
    public const string Revision = "5f1c0de9a7b3e2d4c6f8a0b1c2d3e4f5a6b7c8d9";

    /// <summary>
    /// Three tests: one passes, one is skipped, and login.js ends OK although one of its subtests failed.
    /// </summary>
    public const string RawLog = """
        {"action": "suite_start", "time": 1000, "tests": ["home.js", "login.js", "print.js"]}
        {"action": "test_start", "time": 1000, "test": "home.js"}
        {"action": "test_end", "time": 1250, "test": "home.js", "status": "OK"}
        {"action": "test_start", "time": 1300, "test": "login.js"}
        {"action": "test_status", "time": 1310, "test": "login.js", "subtest": "shows the form", "status": "PASS"}
        {"action": "test_status", "time": 1320, "test": "login.js", "subtest": "keeps the name", "status": "FAIL", "expected": "PASS", "message": "got nothing"}
        {"action": "test_end", "time": 1340, "test": "login.js", "status": "OK"}
        {"action": "test_start", "time": 1400, "test": "print.js"}
        {"action": "test_end", "time": 1400, "test": "print.js", "status": "SKIP"}
        {"action": "suite_end", "time": 1500}

        """;

    /// <summary>The digest of <see cref="RawLog"/>.</summary>
    public const string ErrorSummary = """
        {"action": "test_result", "line": 5, "test": "login.js", "subtest": "keeps the name", "group": "", "status": "FAIL", "expected": "PASS", "message": "got nothing", "stack": null}

        """;

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static string Sha512(byte[] content) => Convert.ToHexStringLower(SHA512.HashData(content));

    /// <summary>A raw log in which the tests pass, except those whose name starts with "bad".</summary>
    public static string LogOf(params IEnumerable<string> tests)
    {
        var records = tests.SelectMany(test => new object[]
        {
            new { action = "test_start", time = 1000, test },
            test.StartsWith("bad", StringComparison.Ordinal)
                ? new
                {
                    action = "test_end",
                    time = 1010,
                    test,
                    status = "FAIL",
                    expected = "PASS",
                    message = $"{test} broke",
                }
                : new { action = "test_end", time = 1010, test, status = "PASS" },
        });
        return string.Concat(records.Select(record => JsonSerializer.Serialize(record) + "\n"));
    }

    /// <summary>A normalized build event's payload for the project "app", with some fields added or replaced.</summary>
    public static Dictionary<string, object?> Build(params (string Name, object? Value)[] fields)
    {
        var payload = new Dictionary<string, object?>
        {
            ["tree"] = "app",
            ["revision"] = Revision,
            ["key"] = "build.app-linux64-unit.7.log_uploaded",
            ["buildername"] = "Linux app unit tests",
            ["job_number"] = 7,
            ["platform"] = "linux64",
            ["buildtype"] = "debug",
            ["slave"] = "runner-3",
            ["status"] = 1,
            ["builddate"] = 1767225600,
            ["timestamp"] = "2026-01-01T00:30:00Z",
        };
        Array.ForEach(fields, field => payload[field.Name] = field.Value);
        return payload;
    }

    public static byte[] Gzip(byte[] content)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return compressed.ToArray();
    }

    public static byte[] RandomBytes(int length, int seed = 1)
    {
        var bytes = new byte[length];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    /// <summary>The request that blobber's client makes for one file.</summary>
    public static HttpRequestMessage BlobberUpload(
        byte[] sent,
        string name,
        string? branch = "app",
        bool isCompressed = false,
        string password = TestClient.AdminToken)
    {
        var form = new MultipartFormDataContent();
        if (isCompressed)
        {
            form.Add(new StringContent("True"), "compressed");
        }

        if (branch is not null)
        {
            form.Add(new StringContent(branch), "branch");
        }

        form.Add(new ByteArrayContent(sent), "blob", name);
        var request = new HttpRequestMessage(HttpMethod.Post, $"/blobs/sha512/{Sha512(sent)}") { Content = form };
        request.Headers.Authorization = new AuthenticationHeaderValue(
            "Basic",
            Convert.ToBase64String(Utf8($"uploader:{password}")));
        return request;
    }
}
