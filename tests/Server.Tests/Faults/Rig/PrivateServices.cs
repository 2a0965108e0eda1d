using System.Text.RegularExpressions;

namespace Logherd.Server.Tests;

/// <summary>A PostgreSQL and a RabbitMQ that no other test uses, so that they can be crashed.</summary>
internal sealed class PrivateServices : IAsyncDisposable
{
    private static readonly string Script = Repository.PathOf("scripts/services");

    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"logherd-faults-{Guid.NewGuid():N}");

    public string Postgres => Variable("POSTGRES");

    public string Amqp => Variable("AMQP");

    public Task StartAsync()
    {
        var isInstalled = Directory.Exists("/usr/lib/postgresql") && Directory.Exists("/usr/lib/rabbitmq");
        Assert.SkipUnless(isInstalled, "PostgreSQL and RabbitMQ are not installed; scripts/test installs them.");
        return Tool.RunAsync(Script, "start", _folder, "postgres", "rabbitmq");
    }

    public Task RestartAsync(string service) => Tool.RunAsync(Script, "restart", _folder, service);

    public async ValueTask DisposeAsync()
    {
        if (Directory.Exists(_folder))
        {
            await Tool.RunAsync(Script, "stop", _folder);
            Directory.Delete(_folder);
        }
    }

    private string Variable(string name) =>
        Regex.Match(File.ReadAllText(Path.Combine(_folder, "env")), $"LOGHERD_TEST_{name}=(.+)").Groups[1].Value;
}
