using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Store.Work;

/// <summary>Lets each part register its background work, without knowing whether this process is to run it.</summary>
internal static class Workers
{
    /// <summary>Other parts can ask for it by its type, in a process of any role.</summary>
    public static void AddWorker<T>(this IServiceCollection services, Func<IServiceProvider, T>? create = null)
        where T : PersistentService
    {
        services.AddSingleton(create ?? (provider => ActivatorUtilities.CreateInstance<T>(provider)));
        services.AddSingleton(new Registration(typeof(T), Count: 1));
    }

    public static void AddWorkerPool<T>(this IServiceCollection services, int count)
        where T : PersistentService
    {
        services.AddTransient<T>();
        services.AddSingleton(new Registration(typeof(T), count));
    }

    /// <summary>Has the host run the workers that have been added so far.</summary>
    public static void HostWorkers(this IServiceCollection services)
    {
        var added = services.Where(service => service.ServiceType == typeof(Registration))
            .Select(service => (Registration)service.ImplementationInstance!);
        foreach (var type in added.SelectMany(worker => Enumerable.Repeat(worker.Type, worker.Count)).ToList())
        {
            services.AddSingleton(provider => (IHostedService)provider.GetRequiredService(type));
        }
    }

    private sealed record Registration(Type Type, int Count);
}
