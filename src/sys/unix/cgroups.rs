//! The memory limit of the control group that the process is in, in either version of cgroups.

use std::fs;
use std::path::Path;

/// The first version writes a number near 2^63 for no limit.
const UNLIMITED: u64 = 1 << 60;

/// In bytes.
pub fn memory_limit() -> Option<u64> {
    limit_under(
        Path::new("/sys/fs/cgroup"),
        &fs::read_to_string("/proc/self/cgroup").ok()?,
    )
}

/// The least limit of the groups and their ancestors. Inside a container, only some of those exist.
fn limit_under(mount: &Path, memberships: &str) -> Option<u64> {
    let limits = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, name) = match controllers {
            "" => (mount.to_path_buf(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let limit_of = |group: &Path| {
            fs::read_to_string(root.join(group).join(name))
                .ok()?
                .trim()
                .parse()
                .ok()
        };
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .filter_map(limit_of)
            .min()
    });
    limits.min().filter(|limit| *limit < UNLIMITED)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_on_the_way_to_the_root_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("memory.max", "max"),
            ("a/memory.max", "1000"),
            ("a/b/memory.max", "2000"),
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/old/memory.limit_in_bytes", "3000"),
        ] {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{limit}\n")).unwrap();
        }
        let limit = |memberships| limit_under(mount.path(), memberships);
        assert_eq!(limit("0::/a/b/missing\n"), Some(1000));
        assert_eq!(limit("0::/\n"), None);
        assert_eq!(limit("4:cpu:/a\n3:cpuset,memory:/old\n"), Some(3000));
        assert_eq!(limit("3:memory:/other\n"), None);
    }
}
