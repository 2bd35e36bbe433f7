//! A child is put in a job object, which holds all that it starts and kills them when it is closed.

use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle, FromRawHandle, IntoRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::ptr::null;

use windows_sys::Win32::Foundation::{HANDLE, WAIT_TIMEOUT};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::{
    CREATE_NEW_PROCESS_GROUP, GetExitCodeProcess, WaitForSingleObject,
};

use super::descriptors::owned_pipe;
use super::errors::succeeded;
use super::handles::{self, HandleKind};
use crate::sys::Descriptor;
use crate::sys::errors::PosixError;

/// The status that a request to terminate leaves on Unix.
const TERMINATED: u32 = 143;

pub struct ChildProcess {
    child: Child,
    job: OwnedHandle,
}

impl ChildProcess {
    pub fn start(
        mut command: Command,
        merges_errors: bool,
    ) -> io::Result<(ChildProcess, [Descriptor; 3])> {
        let ((its_input, input), (output, its_output)) = (owned_pipe()?, owned_pipe()?);
        let errors = if merges_errors {
            its_output.try_clone()?.into()
        } else {
            Stdio::inherit()
        };
        command
            .stdin(its_input)
            .stdout(its_output)
            .stderr(errors)
            .creation_flags(CREATE_NEW_PROCESS_GROUP);
        let child = command.spawn().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => PosixError::ENOENT.into(),
            _ => error,
        })?;
        let job = job_for(child.as_raw_handle())?;
        let end = child.as_handle().try_clone_to_owned()?.into_raw_handle();
        let files = [
            handles::adopt(input),
            handles::adopt(output),
            handles::list(end as usize, HandleKind::Process),
        ];
        Ok((ChildProcess { child, job }, files))
    }

    pub fn status(&self) -> io::Result<Option<i32>> {
        let (handle, mut status) = (self.child.as_raw_handle(), 0);
        // SAFETY: the handle is open, and the pointer is to a live value.
        unsafe {
            if WaitForSingleObject(handle, 0) == WAIT_TIMEOUT {
                return Ok(None);
            }
            succeeded(GetExitCodeProcess(handle, &mut status))?;
        }
        Ok(Some(status as i32))
    }

    /// There is no way to ask, so they are ended at once.
    pub fn terminate(&self) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.job.as_raw_handle(), TERMINATED) };
    }
}

impl Drop for ChildProcess {
    fn drop(&mut self) {
        self.terminate();
        if self.child.kill().is_ok() {
            self.child.wait().ok();
        }
    }
}

/// A job that has the process in it, unless that has ended already.
pub(super) fn job_for(process: HANDLE) -> io::Result<OwnedHandle> {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    // SAFETY: the first call gives a new handle or null, and the pointer is to a value of that size.
    unsafe {
        let job = CreateJobObjectW(null(), null());
        succeeded((!job.is_null()).into())?;
        SetInformationJobObject(
            job,
            JobObjectExtendedLimitInformation,
            (&raw const limits).cast(),
            size_of_val(&limits) as u32,
        );
        AssignProcessToJobObject(job, process);
        Ok(OwnedHandle::from_raw_handle(job))
    }
}
