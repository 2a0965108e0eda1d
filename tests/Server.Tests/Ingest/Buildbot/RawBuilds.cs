using System.Text.Json.Nodes;

namespace Logherd.Server.Tests;

/// <summary>Messages of <c>exchange/build/</c>.</summary>
internal static class RawBuilds
{
    public const string Revision = "5f1c0de9a7b35f1c0de9a7b35f1c0de9a7b35f1c";

    /// <summary>A failed build of the tree <c>app</c>, with no URL.</summary>
    /// <param name="builder">Its name in the routing key.</param>
    /// <param name="properties">Further ones, each as <c>name=value</c>.</param>
    public static JsonNode Of(string builder, params string[] properties)
    {
        string[] all = ["branch=integration/app", $"revision={Revision}", $"buildername={builder}", .. properties];
        var message = JsonNode.Parse($$"""
            {"_meta": {"routing_key": "build.{{builder}}.7.log_uploaded"},
             "payload": {"build": {
              "results": 2, "reason": "scheduler", "blame": ["dev@example.com"],
              "times": ["2026-01-02T03:04:05+0100", "2026-01-02T03:14:05+0100"],
              "steps": [
               {"name": "clone", "results": [0, []], "times": [1767319445.5, 1767319447]},
               {"name": "<b>compile", "results": [[2, ["failed"]], []], "times": [1767319447, 1767320045]},
               {"name": "upload", "results": [null, []], "times": [null, null]}],
              "sourceStamp": {"changes": [
               {"who": "first@example.com", "when": 1767319000, "revision": "0123456789ab", "comments": "Add a lid"},
               {"who": "release", "when": 1767319000, "revision": null},
               {"who": "dev@example.com", "when": 1767319100, "revision": "{{Revision}}", "comments": "Boil",
                "files": [{"name": "kettle.c", "url": null}]}]} } } }
            """)!;
        message["payload"]!["build"]!["properties"] =
            JsonSerializer.SerializeToNode(all.Select(property => property.Split('=', 2).Append("Builder")));
        return message;
    }
}
