using System.Text.RegularExpressions;

namespace Logherd.Server.Tests;

/// <summary>A real Buildbot master and worker on loopback, which report as docs/guides/ci.md says.</summary>
internal sealed partial class RealBuildbot : IDisposable
{
    public const string Secret = "in-the-workers-environment";

    private const string Configuration = """"
        from buildbot.plugins import reporters, schedulers, steps, util, worker

        test = r"""
            seq 2500
            echo 'café ✓'
            if [ "$1" = fail ]; then echo 'kettle.c:4:9: error: no lid' >&2; failure='<failure message="cold"/>'; fi
            echo "<testsuite><testcase name='boils'>$failure</testcase></testsuite>" > junit.xml
            [ "$1" = pass ]
        """
        factory = util.BuildFactory([
            steps.MasterShellCommand(name='compile', command='echo compiled',
                                     env={'LONG': 'x' * 5000, 'KEY': 'in-the-masters-environment'}),
            steps.ShellCommand(name='test', command=['sh', '-c', test, 'sh', util.Property('outcome')],
                               logfiles={'junit.xml': 'junit.xml'})])
        c = BuildmasterConfig = {
            'buildbotNetUsageData': None,
            'buildbotURL': 'http://127.0.0.1:WEB_PORT/',
            'www': {'port': 'tcp:WEB_PORT:interface=127.0.0.1', 'change_hook_dialects': {'base': True}},
            'protocols': {'pb': {'port': 'tcp:WORKER_PORT:interface=127.0.0.1'}},
            'workers': [worker.Worker('worker-1', 'password')],
            'builders': [util.BuilderConfig(name='linux', workernames=['worker-1'], factory=factory)],
            'schedulers': [schedulers.AnyBranchScheduler(name='on-push', builderNames=['linux'])],
        }

        """";

    /// <summary>The web server starts only with a user interface, and Debian has none.</summary>
    private const string EmptyInterface = """
        from twisted.web.resource import Resource

        class Empty:
            description, version, static_dir, ui, resource = 'Empty', '1', '.', True, Resource()
            def setMaster(self, master): pass
            def setConfiguration(self, config): pass

        ep = Empty()
        """;

    private readonly Workspace _folder = new();
    private readonly List<PythonProcess> _processes = [];

    // They stay bound, so that the system gives them to no other test. A program that names one can still listen on it.
    private readonly ClosedPort _web = new();
    private readonly ClosedPort _workers = new();

    public RealBuildbot()
    {
        PythonProcess.Require("buildbot");
        PythonProcess.Require("buildbot_worker");
    }

    public string HostAndPort => new Uri(Url).Authority;

    public string Url => _web.Url;

    /// <summary>
    /// It reports to the project <c>app</c> by the first recipe, and to <c>pushed</c> with its logs in the message.
    /// </summary>
    public async Task StartAsync(TestClient logherd)
    {
        var master = Path.Combine(_folder.Folder, "master");
        var worker = Path.Combine(_folder.Folder, "worker");
        var address = new Uri(_workers.Url).Authority;
        await Task.WhenAll(
            PythonProcess.RunAsync("/usr/bin/buildbot", "create-master", master),
            PythonProcess.RunAsync("/usr/bin/buildbot-worker", "create-worker", worker, address, "worker-1", "password"));
        var recipes = PythonBlock().Matches(await File.ReadAllTextAsync(Repository.PathOf("docs/guides/ci.md")));
        var recipe = recipes[0].Groups[1].Value;
        var withLogs = recipe.Replace("/app/", "/pushed/").Replace(
            "auth=", $"name='pushed', {recipes[^1].Groups[1].Value}, auth=");
        var configuration = Configuration.Replace("WEB_PORT", NumberOf(_web)).Replace(
            "WORKER_PORT", NumberOf(_workers));
        _folder.Write("master/master.cfg", configuration + recipe + withLogs);
        _folder.Write("plugins/empty_www.py", EmptyInterface);
        _folder.Write("plugins/empty_www-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: empty-www\nVersion: 1\n");
        _folder.Write("plugins/empty_www-1.dist-info/entry_points.txt", "[buildbot.www]\nbase = empty_www:ep\n");

        var variables = CommandRun.VariablesFor(logherd);
        variables["PYTHONPATH"] = Path.Combine(_folder.Folder, "plugins");
        await StartAsync("/usr/bin/buildbot", master, variables, "BuildMaster is running");
        await StartAsync("/usr/bin/buildbot-worker", worker, new() { ["PASSWORD"] = Secret }, "worker is ready");
    }

    /// <summary>Tells the master of a commit, whose build is to <c>pass</c> or to <c>fail</c>.</summary>
    public async Task CommitAsync(string revision, string outcome)
    {
        using var client = new TestClient(Url);
        using var change = new FormUrlEncodedContent(new Dictionary<string, string>
        {
            ["revision"] = revision,
            ["branch"] = "main",
            ["author"] = "dev@example.com",
            ["comments"] = $"Make it {outcome}",
            ["repository"] = "app",
            ["project"] = "app",
            ["properties"] = JsonSerializer.Serialize(new { outcome }),
        });
        (await client.PostAsync("/change_hook/base", change, TestClient.NoToken)).Expect(200);
    }

    public void Dispose()
    {
        _processes.ForEach(process => process.Dispose());
        _folder.Dispose();
        _web.Dispose();
        _workers.Dispose();
    }

    private static string NumberOf(ClosedPort port) => $"{new Uri(port.Url).Port}";

    private Task StartAsync(string program, string folder, Dictionary<string, string> variables, string readyLine)
    {
        var process = PythonProcess.Start(variables, program, "start", "--nodaemon", folder);
        _processes.Add(process);
        var log = Path.Combine(folder, "twistd.log");
        return process.WaitForAsync(() => File.Exists(log) && File.ReadAllText(log).Contains(readyLine));
    }

    [GeneratedRegex("```python\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex PythonBlock();
}
