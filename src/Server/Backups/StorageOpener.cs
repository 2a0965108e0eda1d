using Logherd.Features.Backups;
using Logherd.Server.Hosting;
using Logherd.Server.Settings;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Logherd.Server.Backups;

internal static class StorageOpener
{
    /// <summary>Opens the storage that a server with these settings would use.</summary>
    public static OpenStorage Open(ServerSettings settings)
    {
        // One statement may read or change a whole table.
        var withoutTimeout = settings.PostgresConnection is { } connection
            ? new NpgsqlConnectionStringBuilder(connection) { CommandTimeout = 0 }.ToString()
            : null;
        var services = new ServiceCollection();
        services.AddStorage(settings with { PostgresConnection = withoutTimeout }, TimeProvider.System);
        return new OpenStorage(services.BuildServiceProvider())
        {
            DataFolder = settings.DataFolder,
            AdminTokenPath = settings.AdminTokenPath,
            SqlitePath = settings.PostgresConnection is null ? settings.SqlitePath : null,
        };
    }
}
